//! Limits and signals end a run with the best answer so far, and its bounds are true.

use crate::shell::{Folder, Run, SMALL_GAME, assert_contains};

/// No run reaches a gap of exactly 0 on this game, and none stalls soon.
const ENDLESS: &str = "solve game.toml --gap 0 --json --output s.json";

fn hard_game() -> Folder {
    let game = SMALL_GAME.replace("= 6", "= 700").replace("= 5", "= 600");
    Folder::with_game(&format!("{game}\n[[fields]]\nrule = 'majority'\nweights = [2, 3, 5, 7]"))
}

fn assert_stopped(folder: &Folder, run: Run, status: &str) {
    let run = run.exits(1);
    assert_eq!(run.json()["status"], status);
    assert_contains(&run.messages, &["stopped short", status]);
    folder.run("verify game.toml s.json").exits(0);
}

#[test]
fn a_limit_stops_the_run() {
    let folder = hard_game();
    let limits = [
        ("--max-iterations 0 --plot p.svg", "iteration-limit"),
        ("--max-iterations 3", "iteration-limit"),
        ("--time-limit 0", "time-limit"),
        ("--time-limit 0.1", "time-limit"),
    ];
    for (option, status) in limits {
        assert_stopped(&folder, folder.run(&format!("{ENDLESS} {option}")), status);
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_signal_stops_the_run() {
    use std::process::{Command, Stdio};

    let folder = hard_game();
    for signal in ["INT", "TERM"] {
        let mut command = folder.command(&format!("{ENDLESS} --time-limit 60"));
        let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        while !catches_termination(child.id()) {
            assert_eq!(child.try_wait().unwrap(), None);
            std::thread::sleep(std::time::Duration::from_millis(5));
        }
        let script = format!("kill -s {signal} {}", child.id());
        assert!(Command::new("sh").args(["-c", &script]).status().unwrap().success());
        assert_stopped(&folder, child.wait_with_output().unwrap().into(), "interrupted");
    }
}

/// Whether the process has installed its last signal handler.
#[cfg(target_os = "linux")]
fn catches_termination(process: u32) -> bool {
    let status = std::fs::read_to_string(format!("/proc/{process}/status")).unwrap();
    let caught = status.lines().find_map(|line| line.strip_prefix("SigCgt:")).unwrap();
    u64::from_str_radix(caught.trim(), 16).unwrap() & (1 << (signal_hook::consts::SIGTERM - 1)) != 0
}
