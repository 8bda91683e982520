// Reading the variant needs the whole enum, however little the pattern binds.
//@ kind: none
fn twice(name: Option<String>) {
    if let Some(_taken) = name {}
    if let None = name {} //~ nll: use-of-moved
}
fn sibling(pair: (Option<String>, String)) {
    drop(pair.1);
    if let (Some(_), _) = pair {}
}
fn main() {}
