//! Pages in Chromium, on screen and in print.

use std::io::Write;
use std::process::{Command, Output};

use crate::common::*;
use crate::hand_in::hostile;

/// Opens a page with further `flags`. `None` where there is no browser.
fn open(folder: &Folder, page: &str, flags: &[String]) -> Option<Output> {
    let mut browser = Command::new("chromium");
    browser.args(["--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync"]);
    browser.args([
        "--disable-background-networking",
        "--disable-component-update",
        "--enable-logging=stderr",
    ]);
    browser.arg("--host-resolver-rules=MAP * ~NOTFOUND").args(flags);
    browser.arg(format!("--user-data-dir={}", folder.path("profile").display()));
    // Chromium refuses to start as root with its sandbox on.
    #[cfg(unix)]
    browser.args(
        (std::os::unix::fs::MetadataExt::uid(&folder.path(page).metadata().unwrap()) == 0)
            .then_some("--no-sandbox"),
    );
    let output = browser.arg(format!("file://{}", folder.path(page).display())).output().ok();
    if output.is_none() {
        assert!(std::env::var_os("CI").is_none(), "chromium is not installed");
        // Written directly, since the test runner hides what a passing test prints.
        writeln!(std::io::stderr().lock(), "skipped: {page} in a browser, because chromium is not installed")
            .unwrap();
    }
    output
}

#[test]
fn the_report_opens_with_charts_and_no_error_or_request() {
    let folder = hostile();
    folder.text("report base.toml named.toml decline.toml --balance --simulate --paths 50 --out study.html");
    assert!(folder.read("study.html").len() < 2 << 20);
    let flags = ["--dump-dom".to_owned(), format!("--log-net-log={}", folder.path("net.json").display())];
    let Some(output) = open(&folder, "study.html", &flags) else { return };
    let (page, log) = (String::from_utf8_lossy(&output.stdout), String::from_utf8_lossy(&output.stderr));
    assert!(
        page.matches("<svg").count() >= 12
            && page.contains("pays its way") | page.contains("does not pay its way"),
        "{log}"
    );
    assert!(!page.contains("<script") && !log.contains(":CONSOLE"), "{log}");
    // The browser's own requests have no initiator; a page's would, and the policy would also log them.
    assert!(
        !folder.read("net.json").contains("\"initiator\":\"null\"")
            && !folder.read("net.json").contains("\"initiator\":\"file")
    );
}

#[test]
fn the_brief_prints_on_two_a4_pages() {
    let folder = Folder::new();
    let offsets =
        "--offset scheme.contribution_rate --offset scheme.indexation.share --offset retirement.shift";
    for reform in
        ["freeze-retirement-age --to 2045".to_owned(), format!("sweden-rules+low-fertility {offsets}")]
    {
        folder.run(&format!("cost italy {reform} --out brief.html"));
        let flags = [format!("--print-to-pdf={}", folder.path("brief.pdf").display())];
        let Some(_) = open(&folder, "brief.html", &flags) else { return };
        let pdf = String::from_utf8_lossy(&std::fs::read(folder.path("brief.pdf")).unwrap()).into_owned();
        let sizes: Vec<&str> =
            pdf.split("/MediaBox [0 0 ").skip(1).map(|rest| rest.split(']').next().unwrap()).collect();
        assert_eq!(sizes.len(), 2, "{reform}");
        for size in sizes {
            // A4 is 595 by 842 points.
            assert_all_close(
                &Vec::from_iter(size.split(' ').map(|side| side.parse().unwrap())),
                &[595.0, 842.0],
                0.002,
            );
        }
        std::fs::remove_file(folder.path("brief.html")).unwrap();
    }
}
