//! Folders, links and globs.

use std::os::unix::fs::symlink;

use crate::Folder;

fn tree() -> Folder {
    let names = ["z.txt", "d/b.log", "d/a.txt", "d/.hidden", "d/sub/c.txt", "d/B.txt", "e/f.txt"];
    names.iter().fold(Folder::new(), |folder, name| folder.with(name, "x\n"))
}

#[test]
fn folders_are_searched_in_sorted_order() {
    let folder = tree();
    let all = "d/.hidden\nd/B.txt\nd/a.txt\nd/b.log\nd/sub/c.txt\ne/f.txt\nz.txt\n";
    folder.check("fa search -rl -j1 x", 0, all);
    folder.check("fa search -rl -j8 x", 0, all);
    folder.check("fa search -r x e// ./d/sub", 0, "e/f.txt:x\n./d/sub/c.txt:x\n");
    folder.check("fa search -r x e", 0, "e/f.txt:x\n");
    folder.check("fa search -r x z.txt", 0, "x\n");
    folder.check("fa search -rh x e", 0, "x\n");
}

#[test]
fn the_last_glob_that_matches_decides() {
    let folder = tree();
    for (globs, expected) in [
        ("--include='*.log'", "d/b.log\n"),
        ("--include='*.txt' --exclude='[a-f]*'", "d/B.txt\nz.txt\n"),
        ("--exclude='*.txt' --include='a*'", "d/.hidden\nd/a.txt\nd/b.log\n"),
        ("--exclude-dir=d/ --exclude-dir='.*'", "e/f.txt\nz.txt\n"),
        ("--exclude-dir=sub d/sub z.txt", "z.txt\n"),
        ("--exclude='sub/*' d/sub/c.txt d/sub", "d/sub/c.txt\n"),
    ] {
        folder.check(&format!("fa search -rl x {globs}"), 0, expected);
    }
}

#[test]
fn only_capital_r_follows_the_links_it_finds() {
    let folder = tree();
    symlink("../z.txt", folder.path("e/link")).unwrap();
    symlink("e", folder.path("named")).unwrap();
    folder.check("mkfifo e/pipe; fa search -rl x named; rm e/pipe", 0, "named/f.txt\n");
    folder.check("fa search -Rl x e", 0, "e/f.txt\ne/link\n");
    symlink(".", folder.path("e/loop")).unwrap();
    folder.check_message(
        "fa search -Rl x e",
        0,
        "e/f.txt\ne/link\n",
        "e/loop: recursive directory loop",
    );
    symlink("absent", folder.path("e/dangling")).unwrap();
    folder.check("fa search -Rls x e", 2, "e/f.txt\ne/link\n");
}

#[test]
fn the_output_is_not_searched() {
    let folder = tree();
    folder.check_message("fa search -r x e >e/out", 2, "", "e/out: input file is also the output");
    assert_eq!(folder.read("e/out"), b"e/f.txt:x\n");
}

#[test]
#[cfg(target_os = "linux")]
fn names_need_not_be_utf8_and_sizes_need_not_be_true() {
    let script = r#"echo x >"$(printf 'caf\351.c')"; fa search -rl --include='caf?.c' x"#;
    Folder::new().check(script, 0, b"caf\xE9.c\n");
    Folder::new().check("fa search -c '^MemTotal:' /proc/meminfo", 0, "1\n");
}
