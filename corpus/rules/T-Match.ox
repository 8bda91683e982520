fn accepted(o: Option<u32>) {
    match o {
        Some(ref mut x) => *x := 1,
        None => o := Some(1),
    }
}

fn refused(o: Option<u32>) {
    let r = &uniq o;
    match o {
        Some(_) => *r := None, //~ oxide: T-Match
        None => (),
    }
}
