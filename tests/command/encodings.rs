//! Every kind of file, in the encodings that programs save it in.

use encoding_rs::{Encoding, GBK, SHIFT_JIS, WINDOWS_1250, WINDOWS_1251, WINDOWS_1252};

use crate::shell::{Folder, assert_contains};

/// One game of value 3/2 in each format, with `label` on its first row.
fn files(label: &str) -> [(&'static str, String); 4] {
    let matrix = "[[3, 0], [1, 2]]";
    [
        ("m.CSV", format!("{label},3,0\nb,1,2\n")),
        (
            "m.Toml",
            format!("kind = \"matrix\"\nrow_labels = [\"{label}\", \"b\"]\nmatrix = {matrix}\n"),
        ),
        (
            "m.JSON",
            format!(
                "{{\"kind\": \"matrix\",\n\"row_labels\": [\"{label}\", \"b\"], \"matrix\": {matrix}}}"
            ),
        ),
        (
            "m.NFG",
            format!(
                "NFG 1 R \"\" {{\"\" \"\"}}\n{{{{\"{label}\" \"b\"}} {{\"\" \"\"}}}}\n3 -3 1 -1 0 0 2 -2\n"
            ),
        ),
    ]
}

/// Asserts the value and the label, and returns the messages.
fn solve(name: &str, bytes: &[u8], options: &str, label: &str) -> String {
    let run = Folder::new().with(name, bytes).run(&format!("solve {name} --json {options}"));
    run.finds(1.5).prints(&[label]).messages
}

#[test]
fn unicode_forms_and_line_ends_change_nothing() {
    for (name, text) in files("Zoë 北") {
        let marked = format!("\u{FEFF}{}", text.replace('\n', "\r\n"));
        let utf16 =
            |text: &str, order: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(order).collect();
        let forms: [Vec<u8>; 6] = [
            utf16(&marked, u16::to_le_bytes),
            utf16(&marked, u16::to_be_bytes),
            utf16(&text, u16::to_le_bytes),
            utf16(&text, u16::to_be_bytes),
            marked.into_bytes(),
            text.replace('\n', "\r").into_bytes(),
        ];
        for bytes in forms {
            assert_eq!(solve(name, &bytes, "", "Zoë 北"), "");
        }
    }
}

#[test]
fn a_code_page_is_guessed_aloud_or_named() {
    let guessed: [(&Encoding, &str); 4] = [
        (WINDOWS_1252, "Zürich"),
        (WINDOWS_1251, "Северный фронт"),
        (SHIFT_JIS, "表のひだり"),
        (GBK, "北方的城市"),
    ];
    for (encoding, label) in guessed {
        for (name, text) in files(label) {
            let messages = solve(name, &encoding.encode(&text).0, "", label);
            assert_contains(&messages, &["warning", encoding.name(), "--encoding"]);
        }
    }
    for (name, text) in files("Łódź") {
        assert_eq!(solve(name, &WINDOWS_1250.encode(&text).0, "--encoding cp1250", "Łódź"), "");
    }
}

#[test]
fn what_is_not_text_is_named() {
    let cases: [(&[u8], &str); 5] = [
        (b"PK\x03\x04\x14\0", "save the sheet as CSV"),
        (b"\xFF\xFE\0\x001\0\0\0", "UTF-32"),
        (b"\x7FELF\x02\x01\0\0\0\0", "not a text file"),
        (b"Z\xC3\xBCrich,1\nK\xC3\xB6ln,2\nBr\xFCgge,3\n", "line 3: the text is not valid UTF-8"),
        (b"\xEF\xBB\xBF \r\n", "the file is empty"),
    ];
    for (bytes, cause) in cases {
        Folder::new().with("m.csv", bytes).run("solve m.csv").refuses(&["m.csv", cause]);
    }
}
