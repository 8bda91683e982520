//! What the flags in a compiler's command say.

/// The code generation and unstable flags among `words`, each as one word in its short form, such as `-Copt-level=3`.
/// The other words may be a wrapper's.
pub fn own_flags(words: impl IntoIterator<Item = String>) -> Vec<String> {
    let (mut words, mut flags) = (words.into_iter(), Vec::new());
    while let Some(word) = words.next() {
        match &*word {
            "-C" | "--codegen" => flags.extend(words.next().map(|option| format!("-C{option}"))),
            "-Z" => flags.extend(words.next().map(|option| format!("-Z{option}"))),
            flag if flag == "-O" || flag.starts_with("-C") || flag.starts_with("-Z") => flags.push(word),
            flag => flags.extend(flag.strip_prefix("--codegen=").map(|option| format!("-C{option}"))),
        }
    }
    flags
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_spelling_gives_the_short_one() {
        for command in
            ["-Copt-level=3", "-C opt-level=3", "--codegen opt-level=3", "w --codegen=opt-level=3 -v"]
        {
            assert_eq!(own_flags(command.split(' ').map(str::to_owned)), ["-Copt-level=3"]);
        }
    }
}
