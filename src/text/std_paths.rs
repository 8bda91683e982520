//! Where the standard library keeps the things that a term calls by one name.

/// Each name that is not in Rust's prelude, with its module under `std`.
const IMPORTED: [(&str, &str); 13] = [
    ("Cell", "cell"),
    ("RefCell", "cell"),
    ("identity", "convert"),
    ("Debug", "fmt"),
    ("Display", "fmt"),
    ("black_box", "hint"),
    ("PhantomData", "marker"),
    ("ManuallyDrop", "mem"),
    ("forget", "mem"),
    ("replace", "mem"),
    ("swap", "mem"),
    ("take", "mem"),
    ("Rc", "rc"),
];

/// The module under `std` that Rust code must name to reach `name`.
pub fn module_of(name: &str) -> Option<&'static str> {
    IMPORTED.iter().find(|(known, _)| *known == name).map(|(_, module)| *module)
}

/// Each name of Rust's prelude that a term can use, with its module under `std`.
const PRELUDE: [(&str, &str); 14] = [
    ("Box", "boxed"),
    ("Clone", "clone"),
    ("PartialEq", "cmp"),
    ("Copy", "marker"),
    ("Sized", "marker"),
    ("drop", "mem"),
    ("Drop", "ops"),
    ("Fn", "ops"),
    ("FnMut", "ops"),
    ("FnOnce", "ops"),
    ("Option", "option"),
    ("Result", "result"),
    ("String", "string"),
    ("Vec", "vec"),
];

/// Whether `path` is one of those things, a module that holds one, or a variant of one.
pub fn exists(path: &[&str]) -> bool {
    let mut known = IMPORTED.iter().chain(&PRELUDE);
    match *path {
        ["core", "boxed" | "rc" | "string" | "vec", ..] => false,
        ["std" | "core", module] => known.any(|(_, home)| *home == module),
        ["std" | "core", module, name] => known.any(|known| *known == (name, module)),
        ["std" | "core", "option", "Option", variant] | ["Option", variant] => {
            matches!(variant, "Some" | "None")
        }
        ["std" | "core", "result", "Result", variant] | ["Result", variant] => {
            matches!(variant, "Ok" | "Err")
        }
        _ => false,
    }
}

/// Whether `name` means something of the library's in a program that does not define it.
pub fn is_library_name(name: &str) -> bool {
    IMPORTED.iter().chain(&PRELUDE).any(|(known, _)| *known == name)
        || matches!(name, "Some" | "None" | "Ok" | "Err")
}

/// The names that `use std::module::*` brings in.
pub fn members(module: &str) -> impl Iterator<Item = &'static str> {
    IMPORTED.iter().filter(move |(_, home)| *home == module).map(|(name, _)| *name)
}
