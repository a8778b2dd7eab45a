//! The plots and the table in a LaTeX document.

use std::process::Command;

use crate::{Desk, SMALL, said};

/// What has a meaning in TeX, and letters from beyond ASCII.
const SIGNS: &str = "[a_b] 5% & #1 $x {y} \\z ~ ^ <\"> é α--β";
/// The text is as wide as in an IEEE paper.
const DOCUMENT: &str = r"\documentclass[twocolumn]{article}
\usepackage{booktabs,graphicx}
\textwidth=7.16in \columnsep=0.15in \oddsidemargin=-0.33in
\begin{document}
\twocolumn[{\centering\footnotesize\input{out/summary}\par\bigskip}]
\noindent\includegraphics{out/plots/delivered_of_sent_pct}

\noindent\includegraphics{out/plots/control_bytes}
\end{document}";

fn output(desk: &Desk, command: &str) -> String {
    let (program, arguments) = command.split_once(' ').unwrap();
    let done = Command::new(program).args(arguments.split(' ')).current_dir(desk.path("")).output();
    let done = done.expect(program);
    assert!(done.status.success() && done.stderr.is_empty(), "{}", said(&done));
    said(&done)
}

#[test]
fn a_latex_document_takes_the_plots_and_the_table() {
    let desk = Desk::new(&format!(
        "seeds = 2\nprotocols = ['chra', {{ name = 'aodv', label = {SIGNS:?} }}]\n{SMALL}
        [sweep]\nmobility.speed = [1, '72 km/h']"
    ));
    desk.run("");
    let plot = "out/plots/delivered_of_sent_pct.pdf";
    assert!(output(&desk, &format!("pdfinfo {plot}")).contains(" 252 x "));
    let text = output(&desk, &format!("pdftotext {plot} -"));
    for label in ["Speed (m/s)", "Packet delivery ratio (%)", "CHRA", SIGNS] {
        assert!(text.contains(label), "{label} in {text}");
    }

    std::fs::write(desk.path("paper.tex"), DOCUMENT).unwrap();
    let log = output(
        &desk,
        "pdflatex -interaction=nonstopmode -halt-on-error -no-shell-escape paper.tex",
    );
    assert!(
        log.contains("(1 page") && !log.contains("Overfull") && !log.contains("arning"),
        "{log}"
    );
    let fonts = output(&desk, "pdffonts paper.pdf");
    assert!(fonts.contains("+DejaVu") && !fonts.contains("Type 3"), "{fonts}");
    assert!(
        fonts.lines().skip(2).all(|font| font.contains(" yes yes ")),
        "embedded subsets: {fonts}"
    );
    // The table comes first, and TeX draws an underscore as a rule.
    let text = output(&desk, "pdftotext -layout paper.pdf -");
    let mut lines = text.lines().skip_while(|line| !line.contains("5% & #1 $x {y} \\z"));
    assert!(lines.next().is_some_and(|row| row.contains('±')), "{text}");
    assert!(lines.next().is_some_and(|rest| rest.contains("α--β")), "{text}");
}
