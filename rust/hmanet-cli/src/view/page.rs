//! A film and its player, as one file that needs no network.

use super::film::Film;

const SCRIPT: &str = concat!(
    include_str!("player/elements.js"),
    include_str!("player/film.js"),
    include_str!("player/marks.js"),
    include_str!("player/lens.js"),
    include_str!("player/map.js"),
    include_str!("player/tables.js"),
    include_str!("player/panel.js"),
    include_str!("player/address.js"),
    include_str!("player/controls.js"),
    include_str!("player/key.js"),
    include_str!("player/start.js"),
);

pub fn render(film: &Film) -> std::io::Result<String> {
    // With no `<`, nothing in the data can end its element. The player shows all of it as text.
    let data = serde_json::to_string(film)?.replace('<', "\\u003c");
    Ok(format!(
        "<!DOCTYPE html>
<html lang=\"en\">
<head>
<meta charset=\"utf-8\">
<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">
<title>hmanet</title>
<style>{}</style>
</head>
<body>
{}<script id=\"film\" type=\"application/json\">{data}</script>
<script>\n\"use strict\";\n{SCRIPT}</script>
</body>
</html>
",
        include_str!("player/style.css"),
        include_str!("player/body.html"),
    ))
}
