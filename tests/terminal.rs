//! The explorer on a real pty.

#[path = "support/pty.rs"]
mod pty;

use std::fs;
use std::sync::atomic::Ordering::SeqCst;
use std::time::Duration;

use pty::{Pty, size};
use rustix::process::{Pid, Signal, kill_process, test_kill_process};
use tempfile::TempDir;

const TABLE: &str = "10.0.0.0/8 Alpha\n10.1.0.0/16 Beta\n";

fn home() -> TempDir {
    let home = tempfile::tempdir().unwrap();
    fs::write(home.path().join("table.txt"), TABLE).unwrap();
    home
}

fn start(home: &TempDir, script: &str) -> Pty {
    let mut pty = Pty::run(script, home.path(), (100, 30));
    pty.wait_for("Next hop");
    pty
}

fn signal(pty: &Pty, signal: Signal) {
    kill_process(Pid::from_raw(pty.child.process_id().unwrap() as i32).unwrap(), signal).unwrap();
}

fn exit_code(pty: &mut Pty) -> u32 {
    pty.wait_until("the exit", |pty| pty.child.try_wait().unwrap().is_some());
    pty.child.wait().unwrap().exit_code()
}

fn is_given_back(pty: &mut Pty) -> bool {
    let screen = pty.terminal.screen();
    let modes = format!("{:?}", pty.master.as_ref().unwrap().0.get_termios().unwrap().local_flags);
    let has_mouse = screen.mouse_protocol_mode() != vt100::MouseProtocolMode::None;
    modes.contains("ICANON")
        && !(screen.alternate_screen()
            || screen.hide_cursor()
            || screen.bracketed_paste()
            || has_mouse)
}

fn assert_offers_edits_back(home: &TempDir) {
    assert_eq!(fs::read_to_string(home.path().join("table.txt")).unwrap(), TABLE);
    let mut pty = start(home, "exec $R table.txt");
    pty.wait_for("Restore them?");
    pty.send("y");
    pty.wait_for("Gamma");
}

fn add_a_route(pty: &mut Pty) {
    pty.send("a11/8 Gamma\r");
    pty.wait_for("(changed)");
}

#[test]
fn it_runs_from_anywhere_and_gives_the_terminal_back() {
    let home = home();
    for quit in ["q", "\x03"] {
        let mut pty = start(&home, "exec $R --mouse");
        assert!(pty.text().contains("Gateway A") && !is_given_back(&mut pty));
        pty.send(quit);
        assert_eq!(exit_code(&mut pty), 0);
        pty.wait_until("the terminal", is_given_back);
    }
}

#[test]
fn a_bad_file_is_one_line_on_a_clean_terminal() {
    let home = home();
    let mut pty = Pty::run("echo 10.0.0.0/99 > bad; exec $R bad", home.path(), (120, 30));
    assert_eq!(exit_code(&mut pty), 2);
    pty.wait_for("routelens: bad:1:1: the length /99");
    pty.wait_until("the terminal", is_given_back);
}

#[test]
fn a_piped_table_takes_keys_from_the_terminal() {
    let home = home();
    let mut pty = start(&home, "cat table.txt | $R");
    pty.send("p10.1.1.11\x08\r");
    pty.wait_for("10.1.1.1 → Beta");
}

#[test]
fn quit_works_while_the_table_is_still_coming() {
    let home = home();
    let mut pty = Pty::run("mkfifo slow; exec $R slow", home.path(), (100, 30));
    pty.wait_for("Opening slow");
    pty.send("jq");
    assert_eq!(exit_code(&mut pty), 0);
}

#[test]
fn sigterm_keeps_the_edits_and_gives_the_terminal_back() {
    let home = home();
    let mut pty = start(&home, "exec $R table.txt");
    add_a_route(&mut pty);
    signal(&pty, Signal::TERM);
    assert_eq!(exit_code(&mut pty), 143);
    pty.wait_until("the terminal", is_given_back);
    assert_offers_edits_back(&home);
}

#[test]
fn a_dropped_connection_ends_it_even_when_no_signal_comes() {
    // In the second, the shell outlives the hang-up and passes nothing on.
    for script in [
        "echo $$ > pid; exec $R table.txt",
        "trap '' HUP; sh -c 'echo $$ > pid; exec $R table.txt'; true",
    ] {
        let home = home();
        let mut pty = start(&home, script);
        add_a_route(&mut pty);
        pty.stop_reading.store(true, SeqCst);
        pty.send("\x0c");
        pty.master = None;
        exit_code(&mut pty);
        let pid = fs::read_to_string(home.path().join("pid")).unwrap().trim().parse().unwrap();
        assert!(test_kill_process(Pid::from_raw(pid).unwrap()).is_err());
        assert_offers_edits_back(&home);
    }
}

#[test]
fn ctrl_z_gives_the_terminal_back_until_it_is_resumed() {
    let home = home();
    let mut with_shell =
        start(&home, "set -m; cat table.txt | $R; echo in the shell; read line; fg");
    let mut without_shell = start(&home, "exec $R table.txt");
    for (pty, notice) in [(&mut with_shell, "in the shell"), (&mut without_shell, "press Enter")] {
        pty.send("\x1a");
        pty.wait_for(notice);
        pty.wait_until("the terminal", is_given_back);
        pty.send("\r");
        pty.wait_for("Next hop");
        pty.send("p10.1.1.1\r");
        pty.wait_for("→ Beta");
    }
}

#[test]
fn ctrl_l_repaints_without_asking_the_terminal_anything() {
    let home = home();
    let mut pty = start(&home, "exec $R table.txt");
    pty.wait_for("q quit");
    pty.terminal.process(b"\x1b[2J");
    pty.send("\x0c");
    pty.wait_for("Next hop");
    assert!(!String::from_utf8_lossy(&pty.output).contains("\x1b[6n"));
}

#[test]
fn it_follows_any_resize() {
    let home = home();
    let mut pty = start(&home, "exec $R table.txt");
    for (columns, rows) in [(0, 0), (1, 1), (300, 2), (23, 9)] {
        pty.master.as_ref().unwrap().0.resize(size(columns, rows)).unwrap();
        pty.send("jv");
    }
    pty.wait_for("Too small");
    pty.master.as_ref().unwrap().0.resize(size(100, 30)).unwrap();
    pty.wait_for("3 Probe");
}

#[test]
fn a_paste_is_routes_and_a_copy_is_osc_52() {
    let home = home();
    let mut pty = start(&home, "exec $R table.txt");
    pty.send("\x1b[200~9.0.0.0/8 q\r12.0.0.0/8 d\r\x1b[201~");
    pty.wait_for("Pasted 2 routes");
    pty.send("y");
    pty.wait_until("9.0.0.0/8 q in base 64", |pty| {
        String::from_utf8_lossy(&pty.output).contains("\x1b]52;c;OS4wLjAuMC84IHE=")
    });
}

#[test]
fn the_first_config_version_sets_keys_theme_mouse_and_ascii() {
    let home = home();
    let mut pty = start(
        &home,
        concat!(
            "exec $R table.txt --config ",
            env!("CARGO_MANIFEST_DIR"),
            "/tests/fixtures/config-v1.ron"
        ),
    );
    pty.wait_for("X delete");
    pty.send("\x1b[<0;8;5M\x1b[<0;8;5m");
    pty.wait_for(">  10.1.0.0/16");
    pty.send("\x1b[<64;8;5M");
    pty.wait_for(">  10.0.0.0/8");
    pty.send("dXp10.1.0.1\r");
    pty.wait_for("1 route");
    pty.wait_until("the theme's colour", |pty| {
        String::from_utf8_lossy(&pty.output).contains("38;2;255;136;0")
    });
}

#[test]
fn no_color_keeps_the_cursor_visible() {
    let home = home();
    let mut pty = start(&home, "NO_COLOR=1 exec $R table.txt --theme light");
    pty.wait_for("q quit");
    assert!(pty.terminal.screen().cell(3, 6).unwrap().inverse());
    assert!(!String::from_utf8_lossy(&pty.output).contains("38;"));
}

#[test]
fn a_console_or_a_locale_without_utf_8_gets_ascii() {
    let home = home();
    for setting in ["LC_ALL=C", "TERM=linux"] {
        let mut pty = start(&home, &format!("{setting} exec $R table.txt"));
        pty.send("vp10.1.1.1\r");
        pty.wait_for("Same answer");
        assert!(pty.output.is_ascii());
    }
}

#[test]
fn a_split_arrow_key_only_moves_and_an_idle_screen_sends_nothing() {
    let home = home();
    let mut pty = start(&home, "exec $R table.txt");
    for piece in ["\x1b", "[", "B"] {
        pty.send(piece);
        while pty.read(Duration::from_millis(100)).is_some() {}
    }
    pty.wait_for("›  10.1.0.0/16");
    while pty.read(Duration::from_millis(100)).is_some() {}
    assert_eq!(pty.read(Duration::from_millis(400)), None);
}
