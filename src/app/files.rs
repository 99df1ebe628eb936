//! Opening, saving and quitting, with the questions that keep work from being lost.

use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use super::history::History;
use super::jobs::Lane;
use super::keys::{Action, Key, Named};
use super::prompt::{Purpose, expand_home};
use super::{App, Mode, Pane, Request};
use crate::format::{
    self, Document, Format, Loaded, Output, OutputFormat, ReadOptions, Severity, Source,
};
use crate::table::{Family, Table};
use crate::text::{list, plural};

/// Enough about a file to notice that it has changed.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Stamp {
    pub modified: SystemTime,
    size: u64,
    inode: u64,
}

impl Stamp {
    pub fn of(path: &Path) -> Option<Self> {
        let about = std::fs::metadata(path).ok()?;
        Some(Self { modified: about.modified().ok()?, size: about.len(), inode: about.ino() })
    }
}

/// The open file.
pub struct Session {
    /// False until the first file has been read.
    pub is_open: bool,
    pub source: Source,
    pub loaded: Loaded,
    pub current: usize,
    /// The tables as they were opened.
    pub original: Vec<Table>,
    pub history: History,
    pub(super) stamp: Option<Stamp>,
    /// What the last save of this file is already known to leave out.
    accepted_losses: Vec<&'static str>,
}

impl Default for Session {
    fn default() -> Self {
        let document = Document::from(Table::default());
        let loaded = Loaded {
            document,
            format: Format::Text,
            not_kept: Vec::new(),
            other_peers: Vec::new(),
        };
        Self { is_open: false, ..Self::new(Source::Stdin, loaded, None) }
    }
}

impl Session {
    fn new(source: Source, loaded: Loaded, stamp: Option<Stamp>) -> Self {
        let original = loaded.document.tables.clone();
        Self {
            is_open: true,
            source,
            loaded,
            current: 0,
            original,
            history: History::default(),
            stamp,
            accepted_losses: Vec::new(),
        }
    }

    /// The file's name without its folder.
    pub fn name(&self) -> String {
        match &self.source {
            Source::Path(path) => {
                path.file_name().unwrap_or(path.as_os_str()).to_string_lossy().into()
            }
            other => other.to_string(),
        }
    }

    /// The file itself, unless it is a capture or there is none: then a RON file that is not there yet.
    pub(super) fn suggested_path(&self) -> String {
        let start = match &self.source {
            Source::Path(path) if path.is_file() && !self.loaded.is_capture() => {
                return path.display().to_string();
            }
            Source::Path(path) if path.is_file() => path.with_extension(""),
            Source::Memory { name, .. } => Path::new(name).with_extension(""),
            _ => "routes".into(),
        };
        let mut names = (1..).map(|n| {
            format!(
                "{}{}.ron",
                start.display(),
                if n > 1 { format!("-{n}") } else { String::new() }
            )
        });
        names.find(|name| !Path::new(name).exists()).unwrap_or_default()
    }

    fn is_own_file(&self, path: &Path) -> bool {
        matches!(&self.source, Source::Path(own) if format::is_same_file(own, path))
    }
}

#[derive(Clone)]
pub(super) enum Intent {
    Quit,
    Open(Source, ReadOptions),
    Save(PathBuf, OutputFormat),
    Recover(PathBuf),
}

pub struct Question {
    pub text: String,
    pub(super) intent: Intent,
}

impl Question {
    /// The keys that answer it, and what each does.
    pub fn choices(&self) -> &'static [(&'static str, &'static str)] {
        match self.intent {
            Intent::Quit | Intent::Open(..) => {
                &[("y", "drop the edits"), ("w", "save first"), ("n", "go back")]
            }
            Intent::Save(..) => &[("y", "save"), ("n", "choose another name")],
            Intent::Recover(_) => {
                &[("y", "restore them"), ("n", "delete them"), ("Esc", "decide next time")]
            }
        }
    }
}

impl App {
    pub(super) fn quit(&mut self) {
        self.after_asking(Intent::Quit, "Quit");
    }

    pub(super) fn open_after_asking(&mut self, source: Source, options: ReadOptions) {
        self.after_asking(Intent::Open(source, options), "Open another file");
    }

    fn after_asking(&mut self, intent: Intent, verb: &str) {
        if !self.session.history.has_unsaved() {
            return self.carry_out(intent);
        }
        let text = format!("{} has unsaved edits. {verb} and drop them?", self.session.name());
        self.mode = Mode::Question(Question { text, intent });
    }

    pub(super) fn answer(&mut self, key: Key) {
        let Mode::Question(Question { intent, .. }) = &self.mode else { return };
        let (intent, is_no) = (intent.clone(), matches!(key, Key::Char('n' | 'N')));
        let is_offered =
            matches!(key, Key::Char('y' | 'Y') | Key::Named(Named::Esc) | Key::Ctrl('c')) || is_no;
        let saves_first =
            key == Key::Char('w') && matches!(intent, Intent::Quit | Intent::Open(..));
        if is_offered || saves_first {
            self.mode = Mode::Browse;
        }
        match intent {
            intent if matches!(key, Key::Char('y' | 'Y')) => self.carry_out(intent),
            _ if saves_first => self.act(Action::Save),
            Intent::Save(path, _) if is_no => self.ask(Purpose::Save, &path.display().to_string()),
            Intent::Recover(path) if is_no => self.discard_recovery(&path),
            _ => {}
        }
    }

    fn carry_out(&mut self, intent: Intent) {
        match intent {
            Intent::Quit => {
                self.rescue.release();
                self.requests.push(Request::Quit);
            }
            Intent::Open(source, options) => self.open(source, options),
            Intent::Save(path, format) => self.save(path, format),
            Intent::Recover(path) => self.recover(path),
        }
    }

    pub(super) fn open_path(&mut self, text: &str) -> Result<(), String> {
        let source = Source::Path(expand_home(text));
        source.check().map_err(|error| error.to_string())?;
        let options =
            ReadOptions { skip_bad: self.settings.read_options.skip_bad, ..ReadOptions::default() };
        self.open_after_asking(source, options);
        Ok(())
    }

    pub fn open(&mut self, source: Source, options: ReadOptions) {
        if !self.session.is_open {
            self.session.source = source.clone();
        }
        let label = format!("Opening {source}");
        let read = move |progress: &_| {
            let stamp = if let Source::Path(path) = &source { Stamp::of(path) } else { None };
            let loaded = format::load(&source, &options, progress)?;
            let named = options.table.as_deref().filter(|_| !loaded.is_dump());
            let current = match loaded.document.pick(named) {
                Err(cause) if named.is_some() => return Err(format::Error::about(&source, cause)),
                picked => picked.unwrap_or(0),
            };
            Ok(Session { current, ..Session::new(source, loaded, stamp) })
        };
        self.spawn(Lane::Foreground, label, read, |app, opened| match opened {
            Ok(session) => app.begin(session),
            Err(error) if app.session.is_open => app.complain(error),
            Err(error) => {
                app.waiting.clear();
                app.requests.push(Request::Fail(error));
            }
        });
    }

    fn begin(&mut self, session: Session) {
        self.rescue.release();
        if self.session.is_open {
            self.notation = None;
        }
        self.session = session;
        (self.routes, self.trie, self.probe, self.stepper, self.lesson) = Default::default();
        self.jobs.cancel(Lane::Structure);
        (self.family, self.focus, self.zoomed) = (Family::V4, Pane::Routes, false);
        self.show_table(self.session.current);

        let (loaded, keymap) = (&self.session.loaded, &self.settings.keymap);
        let (remarks, others) =
            (&loaded.document.remarks, loaded.document.tables.len() + loaded.other_peers.len() - 1);
        let skipped = remarks.iter().filter(|remark| remark.severity == Severity::Skipped).count();
        let mut news = Vec::new();
        news.extend(
            (skipped > 0).then(|| format!("{} could not be read.", plural(skipped, "line"))),
        );
        news.extend((!remarks.is_empty()).then(|| {
            format!("{} lists {}.", keymap.name(Action::Notes), plural(remarks.len(), "warning"))
        }));
        news.extend((others > 0).then(|| {
            format!("{} picks from {}.", keymap.name(Action::Tables), plural(others + 1, "table"))
        }));
        match news.join(" ") {
            news if skipped > 0 => self.complain(news),
            news if !news.is_empty() => self.say(news),
            _ => {}
        }
        if !self.session.loaded.document.about.lesson.is_empty() {
            self.lesson_forward();
        }
        self.offer_recovery();
    }

    pub(super) fn save_to(&mut self, text: &str) -> Result<(), String> {
        let (path, session) = (expand_home(text), &self.session);
        if path.exists() && !path.is_file() {
            return Err(format!("{text} is not a regular file; type a file's name"));
        }
        let is_own = session.is_own_file(&path);
        let own_format = session.loaded.format.as_output().filter(|_| is_own);
        let format = own_format.or(OutputFormat::named_by(&path)).unwrap_or_default();
        let mut losses = format.leaves_out(&session.loaded.document, session.current);
        let mut doubts = Vec::new();
        if is_own {
            losses.retain(|loss| {
                !session.accepted_losses.contains(loss)
                    && (*loss != "the notes" || session.loaded.not_kept.is_empty())
            });
            losses.splice(0..0, session.loaded.not_kept.iter().copied());
            doubts.extend(
                session
                    .loaded
                    .is_capture()
                    .then(|| format!("{text} is the capture itself, and would be replaced.")),
            );
            doubts.extend(
                (Stamp::of(&path) != session.stamp)
                    .then(|| format!("{text} has changed on disk since it was opened.")),
            );
        } else if path.exists() {
            doubts.push(format!("{text} already exists."));
        }
        let drops_tables = format == OutputFormat::Text && session.loaded.document.tables.len() > 1;
        if !losses.is_empty() && (path.exists() || drops_tables) {
            doubts.push(format!("Saving as {format} does not keep: {}.", list(losses, usize::MAX)));
        }
        match doubts.is_empty() {
            true => self.save(path, format),
            false => {
                let verb = if path.exists() { "Overwrite it?" } else { "Save anyway?" };
                self.mode = Mode::Question(Question {
                    text: format!("{} {verb}", doubts.join(" ")),
                    intent: Intent::Save(path, format),
                });
            }
        }
        Ok(())
    }

    fn save(&mut self, path: PathBuf, format: OutputFormat) {
        let (document, chosen, target) =
            (self.session.loaded.document.clone(), self.session.current, path.clone());
        let write = move |_: &_| {
            Output { document: &document, chosen, format, notation: None }.save(&target)
        };
        self.spawn(Lane::Saving, format!("Saving {}", path.display()), write, move |app, saved| {
            match saved {
                Ok(()) => app.saved(path, format),
                Err(cause) => {
                    // Keys typed ahead were meant for a saved table.
                    app.waiting.clear();
                    app.ask(Purpose::Save, &path.display().to_string());
                    app.complain(format!(
                        "{cause}. Nothing was changed, and the edits are still here."
                    ));
                }
            }
        });
    }

    fn saved(&mut self, path: PathBuf, format: OutputFormat) {
        let session = &mut self.session;
        let losses = format.leaves_out(&session.loaded.document, session.current);
        let holds_all = format != OutputFormat::Text || session.loaded.document.tables.len() == 1;
        let routes = if holds_all {
            session.loaded.document.tables.iter().map(Table::len).sum()
        } else {
            session.loaded.document.tables[session.current].len()
        };
        let without = if losses.is_empty() {
            String::new()
        } else {
            format!(", without {}", list(&losses, usize::MAX))
        };
        let news = format!(
            "Saved {} to {} as {format}{without}.",
            plural(routes, "route"),
            path.display()
        );
        if holds_all || session.history.done.iter().all(|entry| entry.table == session.current) {
            session.history.mark_saved();
            self.rescue.release();
        }
        // One table of several is an export: the session stays with the file that has them all.
        if holds_all || session.is_own_file(&path) {
            (session.loaded.format, session.loaded.not_kept, session.accepted_losses) =
                (format.into(), Vec::new(), losses);
            (session.stamp, session.source) = (Stamp::of(&path), Source::Path(path));
            session.loaded.other_peers.clear();
        }
        self.say(news);
    }
}
