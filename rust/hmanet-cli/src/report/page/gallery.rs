//! The page's plots.

use hmanet_experiment::scenario::Subject;

use crate::drawing::svg::escape;
use crate::report::plots::Figure;

/// A figure, and what it has been written as.
pub struct Picture<'a> {
    pub figure: &'a Figure,
    pub svg: String,
    /// The paths of the SVG and of the PDF, from the page.
    pub files: [String; 2],
}

/// The parts of the page that have plots.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Wall {
    Means,
    Stacks,
    Delays,
    Time,
}

impl Wall {
    fn of(subject: Subject) -> Self {
        match subject {
            Subject::Losses | Subject::ControlBytes => Self::Stacks,
            Subject::DelayCdf => Self::Delays,
            Subject::OverTime(_) => Self::Time,
            _ => Self::Means,
        }
    }

    fn about(self) -> &'static str {
        match self {
            Self::Means => {
                "Whiskers are 95% intervals, cut at the values that a metric can take. Series stand slightly apart along x, so that they do not hide each other."
            }
            Self::Stacks => {
                "Each part is a mean over the seeds. Only hmanet's protocols say what their control bytes are for."
            }
            Self::Delays => {
                "The share of the reachable packets that arrived, of all seeds together, that took no longer than each delay."
            }
            Self::Time => {
                "Means over the seeds, from the start of the run. Delivery is that of the packets which were sent at each time, of all seeds together."
            }
        }
    }

    /// Empty if it has none of `pictures`.
    pub fn render(self, pictures: &[Picture]) -> String {
        let mut own: Vec<&Picture> =
            pictures.iter().filter(|it| Self::of(it.figure.subject) == self).collect();
        // The many plots of means stand together by setting. The others are few, and stand side by side.
        let heading = |it: &Picture| {
            if self == Self::Means { it.figure.setting.clone() } else { String::new() }
        };
        let order: Vec<String> = own.iter().map(|it| heading(it)).collect();
        own.sort_by_cached_key(|picture| order.iter().position(|it| *it == heading(picture)));

        let mut out = String::from_iter(own.first().map(|_| format!("<p>{}</p>\n", self.about())));
        for group in own.chunk_by(|a, b| heading(a) == heading(b)) {
            let heading = Some(heading(group[0])).filter(|it| !it.is_empty());
            out.extend(heading.iter().map(|it| format!("<h3>{}</h3>\n", escape(it))));
            out += "<div class=\"plots\">\n";
            out.extend(group.iter().map(|picture| picture.render(heading.is_none())));
            out += "</div>\n";
        }
        out
    }
}

impl Picture<'_> {
    fn render(&self, names_setting: bool) -> String {
        let Self { figure, svg, files: [vector, print] } = self;
        let setting =
            (names_setting && !figure.setting.is_empty()).then(|| format!("{}.", figure.setting));
        let caption: Vec<String> =
            setting.into_iter().chain(figure.notes.iter().cloned()).collect();
        format!(
            "<figure>{svg}<figcaption>{} <span><a href=\"{vector}\">{vector}</a> &middot; \
             <a href=\"{print}\">PDF</a></span></figcaption></figure>\n",
            escape(&caption.join(" "))
        )
    }
}
