//! Syntax that Rust once had. syn refuses it as it would a typing mistake, and old tests are full of it.

/// The construct, if syn's error at the start of `rest` is about one. `before` is the text up to there.
pub fn construct(before: &str, rest: &str) -> Option<&'static str> {
    let is_word = |character: char| character.is_alphanumeric() || character == '_';
    let (word, after_word) = rest.split_at(rest.find(|character| !is_word(character)).unwrap_or(rest.len()));
    let ends_element = |text: &str| text.trim_start().starts_with([']', ',']);
    let is_on_this_line = |text: &str| text.lines().next().is_some_and(|line| !line.trim().is_empty());
    let line_so_far = before.rsplit('\n').next().unwrap_or_default();
    if word == "box" {
        Some("a `box` expression")
    } else if after_word.strip_prefix("..").is_some_and(ends_element) && before.ends_with(is_word) {
        Some("the slice pattern `name..` for `name @ ..`")
    } else if rest.strip_prefix(": ").is_some_and(is_on_this_line) && line_so_far.contains(" = ") {
        Some("type ascription, `value: Type`")
    } else {
        None
    }
}
