//! `--plot`, and the charts under it.

use cantle::plot::{Axis, Chart, Figure, Series};
use roxmltree::Document;

use crate::shell::{Folder, SMALL_GAME, project_files};

/// The texts of a well-formed SVG, each with its height on the page, which it must lie on.
fn texts(svg: &str) -> Vec<(String, f64)> {
    assert!(!svg.contains("NaN") && !svg.contains("2147483647"), "{svg}");
    let document = Document::parse(svg).unwrap();
    let page = document.root_element().attribute("viewBox").unwrap();
    let page: Vec<f64> = page.split(' ').map(|size| size.parse().unwrap()).collect();
    let text = |node: roxmltree::Node| {
        let [x, y]: [f64; 2] = ["x", "y"].map(|key| node.attribute(key).unwrap().parse().unwrap());
        assert!((0.0..page[2]).contains(&x) && (0.0..page[3]).contains(&y), "{node:?}");
        (node.text().unwrap().trim().to_owned(), y)
    };
    document.descendants().filter(|node| node.has_tag_name("text")).map(text).collect()
}

fn labels(chart: Chart) -> Vec<String> {
    texts(&Figure::new("").row([chart]).to_svg()).into_iter().map(|text| text.0).collect()
}

#[test]
fn a_hundred_names_stay_text_and_keep_apart() {
    let names: Vec<String> = (0..100).map(|field| format!("<b>&Ω北 {field}")).collect();
    let game = SMALL_GAME.split("weights").next().unwrap().replace("attacker", "</text>\\u0001");
    let folder = Folder::with_game(&format!("{game}weights = {:?}\nnames = {names:?}", [1; 100]));
    folder.run("solve game.toml --tol 0.01 --plot p.svg").exits(0);
    let texts = texts(&folder.read("p.svg"));
    let height = |name: &str| {
        texts.iter().find(|text| text.0 == name).unwrap_or_else(|| panic!("no {name}")).1
    };
    // The page has ten units to a pixel, and the type is 12 pixels high.
    assert!(names.windows(2).all(|pair| height(&pair[1]) - height(&pair[0]) >= 120.0));
    assert!(height("</text>") < height(&names[0]) && height(&names[99]) < height("oracle calls"));
}

#[test]
fn every_kind_and_set_has_a_picture() {
    let folder = Folder::new();
    for path in project_files("tests/fixtures/v1") {
        let run = folder.command("solve --json --plot p.svg").arg(&path).output().unwrap();
        let solution = crate::shell::Run::from(run).exits(0).json();
        let texts = texts(&folder.read("p.svg"));
        for player in solution["players"].as_array().unwrap() {
            let name = player["name"].as_str().unwrap();
            assert!(texts.iter().any(|text| text.0.starts_with(name)), "{path:?} lacks {name}");
        }
    }
}

#[test]
fn ticks_are_round_numbers() {
    let chart = |x: Axis, low: f64, high: f64| {
        labels(
            Chart::new("", x, Axis::categories("", [""]))
                .series(Series::line("", [(low, 0.0), (high, 0.0)])),
        )
    };
    assert_eq!(chart(Axis::linear(""), 0.0, 0.25), ["0", "0.05", "0.10", "0.15", "0.20", "0.25"]);
    assert_eq!(chart(Axis::counts(""), -1.0, 1.0), ["−1", "0", "1"]);
    assert_eq!(chart(Axis::log(""), 1.0, 20.0), ["1", "2", "5", "10", "20"]);
    assert_eq!(chart(Axis::log(""), 1e-21, 1e-17), ["10⁻²¹", "10⁻²⁰", "10⁻¹⁹", "10⁻¹⁸", "10⁻¹⁷"]);
}

#[test]
fn any_data_can_be_drawn() {
    let values = [
        0.0,
        -1.0,
        1.0,
        1.0 + f64::EPSILON,
        5e-324,
        1e-300,
        1e300,
        f64::MIN,
        f64::INFINITY,
        f64::NAN,
    ];
    for (a, b) in values.iter().flat_map(|a| values.map(|b| (*a, b))) {
        for axis in
            [Axis::linear("x"), Axis::counts("x"), Axis::log("x"), Axis::log("x").range(a, b)]
        {
            let points = [(a, b), (b, a), (a, a)];
            let all = [
                Series::line("line", points),
                Series::dashed("", points),
                Series::bars("", points),
                Series::scatter("", []),
            ];
            let chart =
                all.into_iter().fold(Chart::new("title", axis.clone(), axis), Chart::series);
            assert!(labels(chart).contains(&"line".to_owned()), "{a} {b}");
        }
    }
    assert!(texts(&Figure::new("").row([]).to_svg()).is_empty());
}
