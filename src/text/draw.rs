//! Errors drawn on the source, as rustc draws its own.

use annotate_snippets::{AnnotationKind, Level, Renderer, Snippet};

use crate::syntax::{Site, Source};

/// Draws the error `title` at `site`, with a label for each note. `styled` adds ANSI colours.
pub fn draw(
    source: &Source,
    path: &str,
    title: &str,
    site: Site,
    notes: &[(Site, String)],
    styled: bool,
) -> String {
    let shown = notes.iter().filter(|(at, _)| !source.span(*at).is_empty());
    let labels = shown.map(|(at, note)| {
        let kind = if *at == site { AnnotationKind::Primary } else { AnnotationKind::Context };
        kind.span(source.span(*at)).label(note)
    });
    let unlabelled = notes.iter().all(|(at, _)| *at != site);
    let mark = unlabelled.then(|| AnnotationKind::Primary.span(source.span(site)));
    let snippet = Snippet::source(&source.text).path(path).annotations(mark).annotations(labels);
    let renderer = if styled { Renderer::styled() } else { Renderer::plain() };
    renderer.render(&[Level::ERROR.primary_title(title).element(snippet)])
}
