//! Keys in, cells out.

mod files;
mod manual;
mod panes;
mod stepping;

use std::time::{Duration, Instant};

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use unicode_width::UnicodeWidthStr;

use super::theme::Theme;
use super::{Glyphs, draw, measure};
use crate::app::examples::Example;
use crate::app::keys::{BINDINGS, Key};
use crate::app::{App, Event, Settings};
use crate::format::{ReadOptions, Source};

struct Screen {
    app: App,
    area: Rect,
    glyphs: Glyphs,
    theme: Theme,
}

impl Screen {
    fn open(source: Source, settings: Settings) -> Self {
        let mut app = App::new(settings, || ());
        app.open(source, ReadOptions::default());
        let mut screen = Self {
            app,
            area: Rect::new(0, 0, 100, 30),
            glyphs: Glyphs::Unicode,
            theme: Theme::built_in().remove(0),
        };
        screen.settle();
        screen
    }

    fn example(name: &str) -> Self {
        Self::open(Example::named(name).unwrap().source(), Settings::default())
    }

    fn of(content: &str) -> Self {
        Self::open(
            Source::Memory { name: "test".into(), content: content.as_bytes().into() },
            Settings::default(),
        )
    }

    fn sized(mut self, width: u16, height: u16) -> Self {
        self.area = Rect::new(0, 0, width, height);
        self.settle();
        self
    }

    fn settle(&mut self) {
        while !self.app.jobs.is_idle() {
            std::thread::sleep(Duration::from_micros(200));
            self.app.tick(Instant::now());
        }
        self.app.prepare(measure(&self.app, &self.theme, self.area));
    }

    /// Types text, in which `<Name>` is a named key.
    fn keys(&mut self, mut keys: &str) -> &mut Self {
        while let Some(first) = keys.chars().next() {
            let named = keys.strip_prefix('<').and_then(|rest| rest.split_once('>'));
            let (key, rest) = named
                .map_or((Key::Char(first), &keys[first.len_utf8()..]), |(name, rest)| {
                    (name.parse().unwrap(), rest)
                });
            self.send(Event::Key(key));
            keys = rest;
        }
        self
    }

    fn send(&mut self, event: Event) -> &mut Self {
        self.app.handle(event);
        self.settle();
        self
    }

    fn text(&self) -> String {
        let mut buffer = Buffer::empty(self.area);
        draw(&self.app, &self.theme, self.glyphs, &mut buffer);
        let row = |y| {
            let mut text = String::new();
            while text.width() < usize::from(self.area.width) {
                text += buffer[(text.width() as u16, y)].symbol();
            }
            text.trim_end().to_owned() + "\n"
        };
        (0..self.area.height).map(row).collect()
    }

    /// Runs of spaces count as one.
    fn has(&self, wanted: &str) -> bool {
        self.text()
            .lines()
            .any(|line| line.split_whitespace().collect::<Vec<_>>().join(" ").contains(wanted))
    }

    #[track_caller]
    fn shows(&mut self, wanted: &str) -> &mut Self {
        assert!(self.has(wanted), "'{wanted}' is not on the screen:\n{}", self.text());
        self
    }

    #[track_caller]
    fn lacks(&mut self, unwanted: &str) -> &mut Self {
        assert!(!self.has(unwanted), "'{unwanted}' is on the screen:\n{}", self.text());
        self
    }
}

/// More routes than are worked on without a thread: 10.0.0.0/24 and on, four in a row on a hop.
fn large_table() -> String {
    (0..6000).map(|n| format!("10.{}.{}.0/24 AS{}\n", n / 256, n % 256, n / 4 % 3)).collect()
}

#[test]
fn no_size_panics_in_any_mode() {
    let modes = [
        "",
        "p192.168.10.13<Enter>",
        "pxyz",
        "v",
        "mn",
        "vmffffn",
        "ssssv",
        "SSp1<Enter>v",
        "r",
        "?",
        "i",
        "dc",
        "t",
        "E",
        "W",
        "dq",
        "a1",
        "z3",
    ];
    let sizes = [0, 1, 2, 6, 7, 8, 13, 14, 19, 20, 21, 23, 24, 25, 43, 48, 71, 72, 73, 140, 300];
    for (name, keys) in
        ["lesson-ranges", "ipv6"].into_iter().flat_map(|name| modes.map(|keys| (name, keys)))
    {
        let mut screen = Screen::example(name);
        screen.keys(keys);
        for (width, height) in sizes
            .into_iter()
            .flat_map(|width| sizes[..14].iter().map(move |&height| (width, height)))
        {
            screen = screen.sized(width, height);
            assert_eq!(screen.text().lines().count(), usize::from(height));
        }
    }
}

#[test]
fn random_keys_never_panic_and_undo_returns_to_the_start() {
    let mut rng = fastrand::Rng::with_seed(1);
    let keymap = crate::app::keys::Keymap::default();
    let harmless = BINDINGS
        .iter()
        .flat_map(|binding| keymap.keys(binding.action))
        .filter(|key| !matches!(key, Key::Char('o' | 'w' | 'E' | 'q') | Key::Ctrl('c')));
    let mut moves: Vec<_> = harmless.map(|key| format!("<{key}>")).collect();
    moves.extend(
        [
            "a10.0.0.3 - 10.0.0.77 R",
            "a192.168.10.0/24 0",
            "a::/0 V6",
            "a0* B",
            "p192.168.10.77",
            "p2001:db8:1::1",
            "p01",
            "/1",
            "e<Ctrl-W>X",
        ]
        .map(|text| format!("<Esc>{text}<Enter><Esc>")),
    );
    moves.extend(["mn", "mnnN", "mf", "s", "v", "2<Down>", "<Esc>"].map(String::from));
    for round in 0..40 {
        let name = [
            "ranges",
            "ipv6",
            "cisco",
            "linux",
            "exercise-8bit",
            "lesson-ranges",
            "lesson-strides",
            "lesson-automaton",
        ][round % 8];
        let mut screen = Screen::example(name).sized(rng.u16(24..130), rng.u16(7..45));
        let contents = |screen: &Screen| {
            screen
                .app
                .session
                .loaded
                .document
                .tables
                .iter()
                .map(crate::testing::contents)
                .collect::<Vec<_>>()
        };
        let start = contents(&screen);
        for _ in 0..150 {
            screen.keys(&moves[rng.usize(..moves.len())]).text();
        }
        screen.keys("<Esc><Esc>");
        while !screen.app.session.history.done.is_empty() {
            screen.keys("u");
        }
        assert_eq!(contents(&screen), start);
    }
}

#[test]
fn ascii_mode_has_no_other_character_and_loses_no_mark() {
    for keys in
        ["", "p192.168.10.13<Enter>", "vmfffn", "SS++", "i", "?", "r", "ssssp192.168.10.13<Enter>"]
    {
        let mut screen = Screen::example("ranges").sized(120, 40);
        let questions = screen.keys(keys).text().matches('?').count();
        screen.glyphs = Glyphs::Ascii;
        assert!(screen.text().is_ascii());
        assert_eq!(screen.text().matches('?').count(), questions, "{}", screen.text());
    }
}

#[test]
fn a_label_stays_text_and_wide_characters_keep_the_columns() {
    let mut screen = Screen::of("10.0.0.0/8 \"\\u{1b}[2J\\u{9b}\"\n11.0.0.0/8 東京ルータ\n");
    for keys in ["", "p10.0.0.1<Enter>", "v", "e", "<Esc>i", "<Esc>dc"] {
        assert!(!screen.keys(keys).text().replace('\n', "").contains(char::is_control));
    }
    screen.keys("<Esc>uv").shows("\\u{1b}[2J");
    let borders: Vec<_> = screen
        .text()
        .lines()
        .skip(2)
        .take(4)
        .map(|line| line.split("││").next().unwrap().width())
        .collect();
    assert!(borders.iter().all(|&column| column == borders[0]), "{}", screen.text());
}

#[test]
fn a_partial_theme_keeps_the_rest_and_monochrome_has_no_colour() {
    let partial =
        Theme::parse("mine", include_str!("../../../tests/fixtures/theme-v1.ron")).unwrap();
    let default = Theme::built_in().remove(0);
    assert_eq!(
        (partial.winner.fg, partial.selection),
        (Some(ratatui::style::Color::Rgb(255, 136, 0)), default.selection)
    );

    let mut screen = Screen::example("ranges");
    screen.keys("vp192.168.10.13<Enter>mfffn");
    let mut buffer = Buffer::empty(screen.area);
    draw(&screen.app, &Theme::built_in().pop().unwrap(), Glyphs::Unicode, &mut buffer);
    assert!(
        buffer.content.iter().all(|cell| [cell.fg, cell.bg] == [ratatui::style::Color::Reset; 2])
    );
}
