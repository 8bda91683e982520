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

/// Whether `std::module::name` is the thing that a term calls `name`.
pub fn is_known(module: &str, name: &str) -> bool {
    IMPORTED.iter().chain(&PRELUDE).any(|known| *known == (name, module))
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
