//! The one table of keys. Dispatch, the hint line, help and the manual's check all read it.

use std::collections::HashMap;
use std::fmt;
use std::str::FromStr;

use serde::Deserialize;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, strum::Display, strum::EnumString)]
#[strum(ascii_case_insensitive)]
pub enum Named {
    Enter,
    Esc,
    Tab,
    #[strum(to_string = "Shift-Tab")]
    BackTab,
    Backspace,
    Delete,
    Up,
    Down,
    Left,
    Right,
    Home,
    End,
    PageUp,
    PageDown,
}

/// A key press, the same from every terminal.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Deserialize)]
#[serde(try_from = "String")]
pub enum Key {
    Char(char),
    Ctrl(char),
    Named(Named),
}

impl FromStr for Key {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let single = |text: &str| text.parse::<char>().ok().filter(|c| !c.is_control());
        let lower = text.to_lowercase();
        let control = lower.strip_prefix("ctrl-").and_then(single).filter(char::is_ascii_lowercase);
        let space = (lower == "space").then_some(Self::Char(' '));
        let key = single(text).map(Self::Char).or(control.map(Self::Ctrl)).or(space);
        key.or(text.parse().ok().map(Self::Named)).ok_or_else(|| {
            format!(
                "'{text}' is no key; write a character, Ctrl-x, Space, Enter, PageUp or the like"
            )
        })
    }
}

impl TryFrom<String> for Key {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        text.parse()
    }
}

impl fmt::Display for Key {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Char(' ') => f.write_str("Space"),
            Self::Char(c) => c.fmt(f),
            Self::Ctrl(c) => write!(f, "Ctrl-{}", c.to_ascii_uppercase()),
            Self::Named(name) => name.fmt(f),
        }
    }
}

pub struct Binding {
    pub action: Action,
    /// The default keys, parted by spaces.
    keys: &'static str,
    pub section: &'static str,
    pub help: &'static str,
}

macro_rules! key_table {
    ($($section:literal { $($action:ident $keys:literal $help:literal,)* })*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[derive(Deserialize, strum::Display, strum::EnumString)]
        #[serde(try_from = "String")]
        #[strum(serialize_all = "snake_case")]
        pub enum Action { $($($action,)*)* }

        pub const BINDINGS: &[Binding] = &[$($(
            Binding { action: Action::$action, keys: $keys, section: $section, help: $help },
        )*)*];
    };
}

key_table! {
    "Look up" {
        Probe "p" "Type an address, a prefix or bits to probe",
        Play "Space" "Play or pause the probe, or the pass",
        Filter "/" "Filter routes by address, prefix or text",
        Details "r" "The selected route's bits and notch code",
        Copy "y" "Copy the selected route, or the answer",
    }
    "Move" {
        Up "Up k" "Up; in the probe, a suggested address",
        Down "Down j" "Down",
        Left "Left h" "Fold; step the probe back; earlier pass",
        Right "Right l" "Unfold; step the probe on; later pass",
        PageUp "PageUp" "Up a page",
        PageDown "PageDown" "Down a page",
        First "Home g" "To the first",
        Last "End G" "To the last",
        Select "Enter" "Open or close a chain of bits; choose",
        Close "Esc" "Close the stepper, zoom or filter",
        NextPane "Tab" "Focus the next pane",
        PreviousPane "Shift-Tab" "Focus the previous pane",
        FocusRoutes "1" "Focus the routes",
        FocusTrie "2" "Focus the trie",
        FocusProbe "3" "Focus the probe",
        FocusStepper "4" "Focus the stepper",
        Zoom "z" "Fill the screen with the focused pane",
    }
    "Edit" {
        Add "a" "Add a route or a range",
        Edit "e" "Edit the selected route",
        Delete "d" "Delete the selected route",
        Undo "u" "Undo",
        Redo "Ctrl-R" "Redo",
    }
    "Aggregate" {
        Aggregate "m" "Open or close the stepper",
        NextStep "n" "Next step",
        PreviousStep "N" "Step back",
        FinishPass "f" "Finish the pass",
        FinishAll "F" "Finish this pass and all later ones",
        AllowDrops "!" "Allow or forbid drop routes",
    }
    "View" {
        NextStructure "s" "Next lookup structure",
        PreviousStructure "S" "Previous lookup structure",
        More "+" "Wider stride, or the next stage",
        Less "-" "Narrower stride, or the previous stage",
        SharedState "=" "Next place that uses this state",
        Diagram "v" "Outline or diagram",
        Binary "b" "Dotted or binary",
        Family "x" "IPv4 or IPv6",
        Tables "t" "Pick a table, VRF or BGP peer",
        Statistics "i" "Statistics",
        LogScale "L" "Log scale in the statistics",
        Changes "c" "Changes since the file was opened",
        Notes "W" "The file's notes and warnings",
        Theme "T" "Next theme",
    }
    "Files and lessons" {
        Open "o" "Open a file",
        Save "w" "Save",
        Examples "E" "Examples and lessons",
        LessonNext "." "Next step of the lesson",
        LessonBack "," "Previous step of the lesson",
    }
    "Program" {
        Help "?" "Help",
        Repaint "Ctrl-L" "Paint the screen again",
        Suspend "Ctrl-Z" "Suspend",
        Cancel "Ctrl-C" "Cancel work or a prompt; otherwise quit",
        Quit "q" "Quit",
    }
}

impl TryFrom<String> for Action {
    type Error = String;

    fn try_from(name: String) -> Result<Self, String> {
        let names = || crate::text::list(BINDINGS.iter().map(|binding| binding.action), usize::MAX);
        name.parse().map_err(|_| format!("'{name}' is no action; the actions are {}", names()))
    }
}

#[derive(Clone)]
pub struct Keymap(Vec<(Key, Action)>);

impl Default for Keymap {
    fn default() -> Self {
        let keys = |binding: &'static Binding| {
            binding
                .keys
                .split(' ')
                .map(|key| (key.parse().expect("a key of the table"), binding.action))
        };
        Self(BINDINGS.iter().flat_map(keys).collect())
    }
}

impl Keymap {
    /// The defaults, with some actions on other keys. An error names the action at fault.
    pub fn rebound(changes: &HashMap<Action, Vec<Key>>) -> Result<Self, (Action, String)> {
        let mut map = Self::default();
        map.0.retain(|(_, action)| !changes.contains_key(action));
        for action in BINDINGS.iter().map(|binding| binding.action) {
            for &key in changes.get(&action).into_iter().flatten() {
                if matches!(key, Key::Char('[' | 'A'..='D')) {
                    return Err((
                        action,
                        format!("{key} cannot be bound: a slow link makes it of an arrow key"),
                    ));
                }
                if let Some(other) = map.action(key).filter(|&other| other != action) {
                    return Err((
                        action,
                        format!(
                            "{key} is bound to both {action} and {other}; give {other} another key"
                        ),
                    ));
                }
                map.0.push((key, action));
            }
        }
        if map.keys(Action::Quit).next().is_none() {
            return Err((Action::Quit, "quit needs a key".into()));
        }
        Ok(map)
    }

    pub fn action(&self, key: Key) -> Option<Action> {
        self.0.iter().find(|bound| bound.0 == key).map(|bound| bound.1)
    }

    pub fn keys(&self, action: Action) -> impl Iterator<Item = Key> {
        self.0.iter().filter(move |bound| bound.1 == action).map(|bound| bound.0)
    }

    /// The first key of an action, for a sentence or a hint.
    pub fn name(&self, action: Action) -> String {
        self.keys(action).next().map_or("(unbound)".into(), |key| key.to_string())
    }
}
