//! The SVG document: panels in a grid, and under them a caption and a legend.

use super::canvas::Canvas;
use super::choice::Figure;
use super::colour::{Colour, LABELS, RAMP, Scale};
use super::xml::escape;

const WIDTH: f64 = 800.0;
const LINE: f64 = 28.0;
const MARGIN: f64 = 20.0;

fn text(x: f64, y: f64, anchor: &str, content: &str) -> String {
    format!("<text x=\"{x:.0}\" y=\"{y:.0}\" text-anchor=\"{anchor}\">{}</text>\n", escape(content))
}

fn ramp(scale: &Scale, y: f64) -> String {
    let stop = |(at, &colour): (usize, &u32)| {
        format!(r#"<stop offset="{}" stop-color="{}"/>"#, at as f64 / (RAMP.len() - 1) as f64, Colour::hex(colour))
    };
    let stops: String = RAMP.iter().enumerate().map(stop).collect();
    let most = format!("{}{}", scale.most, if scale.logarithmic { " (log scale)" } else { "" });
    let left = WIDTH / 2.0 - 110.0;
    let right = WIDTH / 2.0 + 110.0;
    let top = y - 12.0;
    format!(
        "<linearGradient id=\"ramp\">{stops}</linearGradient>\n\
         <rect x=\"{left}\" y=\"{top:.0}\" width=\"220\" height=\"14\" rx=\"3\" fill=\"url(#ramp)\"/>\n{}{}",
        text(left - 8.0, y, "end", &scale.least.to_string()),
        text(right + 8.0, y, "start", &most)
    )
}

fn label_key(figure: &Figure, y: f64) -> String {
    let is_shown = |label: usize| figure.panels.iter().any(|panel| panel.patch.labels.contains(&(label as u32)));
    let labels: Vec<_> = figure.labels.iter().enumerate().filter(|&(label, _)| is_shown(label)).collect();
    let step = ((WIDTH - 2.0 * MARGIN) / labels.len() as f64).min(120.0);
    let entry = |(at, &(number, label)): (usize, &(usize, &String))| {
        let x = WIDTH / 2.0 + step * (at as f64 - labels.len() as f64 / 2.0 + 0.25);
        let colour = Colour::hex(LABELS[number]);
        let dot = format!(r#"<circle cx="{x:.0}" cy="{:.0}" r="7" fill="{colour}"/>"#, y - 5.0);
        dot + &text(x + 12.0, y, "start", if label.is_empty() { "(none)" } else { label })
    };
    labels.iter().enumerate().map(entry).collect()
}

pub(super) fn document(figure: &Figure, ids: Option<bool>) -> String {
    let across = (1..).find(|across| across * across >= figure.panels.len()).unwrap_or(1);
    let side = WIDTH / across as f64;
    let shows_labels = figure.scale.is_none() && (2..=LABELS.len()).contains(&figure.labels.len());
    let mut body = String::new();
    let mut bottom = 0.0;
    let mut copies = 0;
    for row in figure.panels.chunks(across) {
        let top = bottom;
        for (at, panel) in row.iter().enumerate() {
            let canvas = Canvas::new(figure, panel, [at as f64 * side, top], side, ids);
            bottom = canvas.bottom.max(bottom);
            body += &canvas.paint(copies, shows_labels);
            copies += panel.copies.len();
        }
    }
    let mut add_line = |line: &dyn Fn(f64) -> String| {
        body += &line(bottom + LINE / 2.0);
        bottom += LINE;
    };
    if !figure.caption.is_empty() {
        add_line(&|y| text(WIDTH / 2.0, y, "middle", &figure.caption));
    }
    if let Some(scale) = &figure.scale {
        add_line(&|y| ramp(scale, y));
    }
    if shows_labels {
        add_line(&|y| label_key(figure, y));
    }
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{WIDTH}\" height=\"{bottom:.0}\" viewBox=\"0 0 {WIDTH} {bottom:.0}\" \
         font-family=\"sans-serif\" font-size=\"15\" fill=\"#333b45\" stroke-linejoin=\"round\" stroke-linecap=\"round\">\n\
         <rect width=\"100%\" height=\"100%\" fill=\"#fff\"/>\n{body}</svg>\n"
    )
}
