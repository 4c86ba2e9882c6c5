//! The problem files in the README and the manual, and the options that the manual lists.

use std::fs;

use crate::shell::{Folder, project_files, project_path};

#[test]
fn every_toml_block_is_solved_and_verified() {
    let mut pages = project_files("docs");
    pages.retain(|path| path.extension().is_some_and(|extension| extension == "md"));
    pages.push(project_path("README.md"));
    let mut blocks = 0;
    for page in pages {
        let text = fs::read_to_string(&page).unwrap();
        for block in text.split("```toml\n").skip(1).map(|rest| rest.split("```").next().unwrap()) {
            println!("{page:?}:\n{block}");
            let folder = Folder::with_game(block);
            folder.run("solve game.toml --output s.json").exits(0);
            folder.run("verify game.toml s.json").exits(0);
            blocks += 1;
        }
    }
    assert!(blocks >= 4, "each kind of problem needs an example");
}

#[test]
fn every_option_is_in_the_manual() {
    let manual = fs::read_to_string(project_path("docs/command.md")).unwrap();
    for command in ["solve", "verify", "respond", "sample"] {
        let help = Folder::new().run(&format!("{command} --help")).output;
        let words = help.split(|c: char| !c.is_alphanumeric() && c != '-');
        for option in words.filter(|word| word.starts_with("--")) {
            assert!(manual.contains(option), "{option} is not documented");
        }
    }
}

#[test]
fn the_readme_shows_the_bundled_game_and_its_value() {
    let readme = fs::read_to_string(project_path("README.md")).unwrap();
    let game = fs::read_to_string(project_path("examples/games/blotto.toml")).unwrap();
    assert!(readme.contains(&game));
    let summary = Folder::with_game(&game).run("solve game.toml").output;
    let value = summary.lines().find(|line| line.trim_start().starts_with("value")).unwrap();
    // Later digits lie within the gap.
    assert!(readme.contains(&value[..16]), "{value}");
}
