//! `summary.tex`: a table for pdflatex that needs only the package booktabs.

use super::Report;
use super::table::{Cell, Mean, Table, heading_lines};

/// The first line, which marks a file as one of these.
pub const SIGNATURE: &str = "% Written by hmanet. It needs \\usepackage{booktabs}.\n";
/// In letters, the lines of a heading and of a label.
const HEADING_WIDTH: usize = 13;
const KEY_WIDTH: usize = 26;
/// Each Greek letter that differs from a Latin one, and its command.
const GREEK: &str = "αalpha βbeta γgamma δdelta εvarepsilon ζzeta ηeta θtheta ιiota κkappa λlambda μmu \
    νnu ξxi πpi ρrho ςvarsigma σsigma τtau υupsilon φvarphi χchi ψpsi ωomega ΓGamma ΔDelta ΘTheta ΛLambda \
    ΞXi ΠPi ΣSigma ΥUpsilon ΦPhi ΨPsi ΩOmega";
/// Other signs that mathematics has.
const SIGNS: &str = "µmu ±pm ×times ÷div ·cdot ≤leq ≥geq ≠neq ≈approx ∞infty →rightarrow ←leftarrow \
    \\backslash ~sim";
/// The Latin letters that LaTeX's default font encoding lacks.
const NOT_IN_OT1: &str = "ÐÞðþĄąĐđĘęĦħĮįĸĿŀŉŊŋŦŧŲųſ";

pub fn summary(report: &Report) -> String {
    let table = Table::of_means(report, &report.headline_in_print());
    let keys = table.key_titles.len();
    let headings = table.key_titles.iter().map(|title| broken(title, HEADING_WIDTH, 'b', 'l'));
    let headings =
        headings.chain(table.columns.iter().map(|it| broken(&it.title, HEADING_WIDTH, 'b', 'r')));
    let mut out = format!(
        "{SIGNATURE}% Means over the seeds, with their 95 percent intervals.\n\
         {{\\setlength{{\\tabcolsep}}{{4pt}}%\n\\begin{{tabular}}{{@{{}}{}{}@{{}}}}\n\\toprule\n{} \\\\\n",
        "l".repeat(keys),
        "r".repeat(table.columns.len()),
        headings.collect::<Vec<_>>().join(" & "),
    );
    for (row, own) in table.keys.iter().enumerate() {
        let begins = table.begins_setting(row, row.checked_sub(1));
        out.extend(begins.then_some("\\midrule\n"));
        let own = own.iter().enumerate().map(|(index, text)| {
            if begins || index + 1 == keys {
                broken(text, KEY_WIDTH, 't', 'l')
            } else {
                String::new()
            }
        });
        let cells = table
            .columns
            .iter()
            .map(|it| it.cells[row].map_or("--".into(), |it| cell(&table, &it)));
        out += &(own.chain(cells).collect::<Vec<_>>().join(" & ") + " \\\\\n");
    }
    out += "\\bottomrule\n";
    if table.columns.iter().flat_map(|it| it.cells.iter().flatten()).any(|it| it.mean.is_partial())
    {
        out += &format!(
            "\\multicolumn{{{}}}{{@{{}}l}}{{[$k$/$n$]: only $k$ of $n$ seeds gave a value.}} \\\\\n",
            keys + table.columns.len()
        );
    }
    out + "\\end{tabular}}\n"
}

/// `text` in lines of about this `width`. They stand on that `side`, and the one at that `end` is in the row.
fn broken(text: &str, width: usize, end: char, side: char) -> String {
    let lines = heading_lines(text, width);
    // Without the braces, a `[` or a `*` would belong to the command before it.
    let lines: Vec<String> = lines.iter().map(|line| format!("{{{}}}", escape(line))).collect();
    match lines.len() {
        0 | 1 => lines.concat(),
        _ => format!(
            "\\begin{{tabular}}[{end}]{{@{{}}{side}@{{}}}}{}\\end{{tabular}}",
            lines.join("\\\\")
        ),
    }
}

fn cell(table: &Table, cell: &Cell) -> String {
    let Mean { estimate, seeds } = cell.mean;
    let remark = cell.mean.is_partial().then(|| format!(" [{}/{seeds}]", estimate.samples));
    format!("${}${}", table.number(cell).replace('\u{b1}', "\\pm"), remark.unwrap_or_default())
}

/// `text` as LaTeX prints it. What its default fonts lack stands as its number in Unicode.
fn escape(text: &str) -> String {
    let command = |letter: char| {
        GREEK.split(' ').chain(SIGNS.split(' ')).find_map(|pair| pair.strip_prefix(letter))
    };
    let (mut out, mut last) = (String::new(), ' ');
    for letter in text.chars().filter(|letter| !letter.is_control()) {
        out += &match (letter, command(letter)) {
            (_, Some(command)) => format!("$\\{command}$"),
            ('_' | '%' | '&' | '#', _) => format!("\\{letter}"),
            ('{' | '}', _) => format!("$\\{letter}$"),
            ('<' | '>' | '|', _) => format!("${letter}$"),
            // `\$` would take a bitmap font where only the basic ones are installed.
            ('$', _) => "{\\char36}".into(),
            ('^', _) => "\\^{}".into(),
            ('"', _) => "\\texttt{\\char34}".into(),
            ('\u{2212}', _) => "$-$".into(),
            ('\u{b0}', _) => "$^\\circ$".into(),
            ('\u{b2}', _) => "$^2$".into(),
            ('\u{b3}', _) => "$^3$".into(),
            // These would join the sign before them in a ligature.
            ('-' | '`' | '\'', _) if "-`'!?".contains(last) => format!("{{\\kern0pt}}{letter}"),
            (' '..='~' | '\u{a0}' | '\u{2013}' | '\u{2014}' | '\u{2026}', _) => letter.into(),
            ('\u{2018}' | '\u{2019}' | '\u{201c}' | '\u{201d}', _) => letter.into(),
            ('\u{c0}'..='\u{17f}', _) if !NOT_IN_OT1.contains(letter) => letter.into(),
            _ => format!("[U+{:04X}]", u32::from(letter)),
        };
        last = letter;
    }
    out
}
