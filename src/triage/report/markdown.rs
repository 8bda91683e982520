//! Markdown in which a program's text and a compiler's words stay text.

/// A code block that nothing in `text` can close.
pub fn fenced(language: &str, text: &str) -> String {
    let fence = "`".repeat(longest_run(text).max(2) + 1);
    format!("{fence}{language}\n{}\n{fence}", printable(text.trim_end()))
}

/// `text` as code within a line.
pub fn code(text: &str) -> String {
    let fence = "`".repeat(longest_run(text) + 1);
    let padding = if text.contains('`') || text.is_empty() { " " } else { "" };
    format!("{fence}{padding}{}{padding}{fence}", one_line(text))
}

/// `text` within a line, with no markup but that what it has between backticks is code.
pub fn prose(text: &str) -> String {
    let parts: Vec<&str> = text.split('`').collect();
    let quotes_code = parts.len() % 2 == 1 && !text.contains("``");
    if !quotes_code {
        return escaped(text);
    }
    parts.iter().zip([escaped, code].iter().cycle()).map(|(part, write)| write(part)).collect()
}

/// A link, if `url` leads to a web page.
pub fn link(url: &str) -> String {
    let is_plain =
        !url.contains(|character: char| !character.is_ascii_graphic() || "<>\\".contains(character));
    if is_web_address(url) && is_plain { format!("<{url}>") } else { code(url) }
}

pub fn is_web_address(url: &str) -> bool {
    url.starts_with("https://") || url.starts_with("http://")
}

/// The cells are Markdown already.
pub fn table<const N: usize>(head: [&str; N], rows: impl IntoIterator<Item = [String; N]>) -> String {
    let line = |cells: [String; N]| format!("| {} |", cells.map(|cell| cell.replace('|', "\\|")).join(" | "));
    let top = [head.map(str::to_owned), head.map(|_| "---".to_owned())];
    itertools::join(top.into_iter().chain(rows).map(line), "\n")
}

/// A part that is folded away under `label`, which is plain words.
pub fn folded(label: &str, body: &str) -> String {
    format!("<details><summary>{label}</summary>\n\n{body}\n\n</details>")
}

/// `text` without the characters that would drive a terminal or reorder a line.
pub fn printable(text: &str) -> String {
    let is_hidden = |character: char| {
        character.is_control() && !matches!(character, '\n' | '\t')
            || matches!(character, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
    };
    text.replace(is_hidden, "\u{fffd}")
}

pub fn one_line(text: &str) -> String {
    printable(text).replace(['\n', '\t'], " ")
}

fn escaped(text: &str) -> String {
    let mut escaped = String::new();
    for character in one_line(text).chars() {
        escaped.extend("\\`*_[]<>&~#$@".contains(character).then_some('\\'));
        escaped.push(character);
    }
    escaped
}

fn longest_run(text: &str) -> usize {
    text.split(|character| character != '`').map(str::len).max().unwrap_or(0)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_text_ends_the_code_that_it_is_in() {
        assert_eq!(fenced("text", "````\n<b>\x1b[2J"), "`````text\n````\n<b>\u{fffd}[2J\n`````");
        assert_eq!(code("a`\n<b>"), "`` a` <b> ``");
        assert_eq!(table(["head"], [[code("a|b")]]), "| head |\n| --- |\n| `a\\|b` |");
    }

    #[test]
    fn prose_keeps_its_code_and_no_other_markup() {
        assert_eq!(prose("`*a` <b> [c](d)\n# e"), "`*a` \\<b\\> \\[c\\](d) \\# e");
        assert_eq!(prose("`a <b>"), "\\`a \\<b\\>");
    }

    #[test]
    fn only_a_web_address_is_a_link() {
        assert_eq!(link("https://example.org/1"), "<https://example.org/1>");
        assert_eq!(link("javascript:alert(1)"), "`javascript:alert(1)`");
        assert_eq!(link("https://a><script>"), "`https://a><script>`");
    }
}
