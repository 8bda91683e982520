// A strong pointer has a location, which only a parameter declares.

#[flux::sig(fn(x: &strg i32))]
fn accepted(x: &mut i32) {
    panic!()
}

#[flux::sig(fn(x: &i32) -> &strg i32)]
fn refused(x: &i32) -> &mut i32 { //~ flux: WF-Ptr
    panic!()
}
