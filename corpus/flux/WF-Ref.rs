// A reference is well formed if its referent is.

#[flux::sig(fn(&i32{v: v > 0}))]
fn accepted(x: &i32) {

}

#[flux::sig(fn(&i32{v: w > 0}))]
fn refused(x: &i32) { //~ flux: WF-Ex

}
