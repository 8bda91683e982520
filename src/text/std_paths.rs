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
