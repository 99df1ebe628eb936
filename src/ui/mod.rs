//! Draws the explorer. Drawing changes nothing, and costs only what is visible.

mod bits;
mod cells;
mod chrome;
mod details;
mod diagram;
mod layout;
mod outline;
mod overlay;
mod probe;
mod routes;
mod stepper;
mod strip;
#[cfg(test)]
mod tests;
pub mod theme;
mod trie;

use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};
use ratatui::style::Style;
use ratatui::text::Line;
use ratatui::widgets::{Block, BorderType, Widget};

use crate::app::{App, Mode, Pane, Room, Spot};
use cells::{clip, styled, width};
use layout::Layout;
use theme::Theme;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Glyphs {
    Unicode,
    Ascii,
}

/// What a frame tells the terminal besides its cells.
#[derive(Default)]
pub struct Drawn {
    pub cursor: Option<Position>,
    /// Later ones lie on top.
    spots: Vec<(Rect, Spot)>,
}

impl Drawn {
    pub fn spot_at(&self, position: Position) -> Option<Spot> {
        self.spots.iter().rfind(|(area, _)| area.contains(position)).map(|&(_, spot)| spot)
    }

    pub fn pane_at(&self, position: Position) -> Option<Pane> {
        self.spots.iter().find_map(|&(area, spot)| match spot {
            Spot::Pane(pane) if area.contains(position) => Some(pane),
            _ => None,
        })
    }
}

struct Painter<'a> {
    app: &'a App,
    theme: &'a Theme,
    buffer: &'a mut Buffer,
    drawn: Drawn,
}

/// One row of an area; empty beyond its last.
fn row_of(area: Rect, index: usize) -> Rect {
    let is_inside = index < usize::from(area.height);
    if is_inside { Rect { y: area.y + index as u16, height: 1, ..area } } else { Rect::default() }
}

impl Painter<'_> {
    fn line<'l>(&mut self, area: Rect, index: usize, line: impl Into<Line<'l>>) {
        line.into().render(row_of(area, index), self.buffer);
    }

    fn lines<'l>(&mut self, area: Rect, lines: impl IntoIterator<Item = Line<'l>>) {
        for (index, line) in lines.into_iter().take(area.height.into()).enumerate() {
            self.line(area, index, line);
        }
    }

    /// Draws a border with a title, and at its right end a remark if that fits. Returns the inside.
    fn frame(&mut self, area: Rect, has_focus: bool, title: &str, remark: &str) -> Rect {
        let room = usize::from(area.width).saturating_sub(4);
        let (border, kind) = if has_focus {
            (self.theme.focus, BorderType::Double)
        } else {
            (self.theme.border, BorderType::Plain)
        };
        let title_style =
            if has_focus { self.theme.focus.patch(self.theme.title) } else { self.text_style() };
        let mut block = Block::bordered()
            .border_type(kind)
            .border_style(border)
            .title(styled(format!(" {} ", clip(title, room)), title_style));
        if !remark.is_empty() {
            let remark = Line::from(styled(format!(" {} ", clip(remark, room)), self.text_style()))
                .right_aligned();
            block = if width(title) + remark.width() < room {
                block.title(remark)
            } else {
                block.title_bottom(remark)
            };
        }
        block.render(area, self.buffer);
        layout::inside(area)
    }

    fn pane(&mut self, pane: Pane, area: Rect, title: &str, remark: &str) -> Rect {
        self.drawn.spots.push((area, Spot::Pane(pane)));
        self.frame(area, self.app.focus == pane, title, remark)
    }

    /// Ordinary text, for cells that already have a colour.
    fn text_style(&self) -> Style {
        Style::reset().patch(self.theme.base)
    }

    /// Marks a cursor's row: as a bar in the pane that has the keys, and quietly in the other.
    fn highlight(&mut self, area: Rect, has_focus: bool) {
        let style = if has_focus {
            self.text_style().patch(self.theme.selection)
        } else {
            self.theme.cursor
        };
        self.buffer.set_style(area, style);
    }
}

/// How much each pane would show on a screen of this size.
pub fn measure(app: &App, theme: &Theme, screen: Rect) -> Room {
    let Some(layout) = Layout::of(app, screen) else { return Room::default() };
    // A hidden pane keeps its cursor as if it had the whole screen.
    let room_in = |pane: Rect| layout::inside(if pane.is_empty() { layout.overlay } else { pane });
    let (trie_rows, trie_depth) = trie::room(app, room_in(layout.trie));
    let (overlay_rows, overlay_length) = overlay::room(app, theme, layout::inside(layout.overlay));
    let route_rows = usize::from(room_in(layout.routes).height).saturating_sub(1);
    Room { route_rows, trie_rows, trie_depth, overlay_rows, overlay_length }
}

pub fn draw(app: &App, theme: &Theme, glyphs: Glyphs, buffer: &mut Buffer) -> Drawn {
    let screen = buffer.area;
    buffer.set_style(screen, theme.base);
    let mut painter = Painter { app, theme, buffer, drawn: Drawn::default() };
    match Layout::of(app, screen) {
        None => painter.too_small(screen),
        Some(layout) => {
            type Draw = fn(&mut Painter, Rect);
            let regions: [(Rect, Draw); 5] = [
                (layout.routes, routes::draw),
                (layout.trie, trie::draw),
                (layout.probe, probe::draw),
                (layout.stepper, stepper::draw),
                (layout.lesson, chrome::lesson),
            ];
            let shown =
                regions.into_iter().filter(|(area, _)| app.session.is_open && !area.is_empty());
            shown.for_each(|(area, draw)| draw(&mut painter, area));
            if let Mode::Overlay(open) = &app.mode {
                overlay::draw(&mut painter, open, layout.overlay);
            }
            painter.title(layout.title);
            painter.message(layout.message);
            painter.hints(layout.hints);
        }
    }
    if glyphs == Glyphs::Ascii {
        cells::to_ascii(painter.buffer);
    }
    painter.drawn
}
