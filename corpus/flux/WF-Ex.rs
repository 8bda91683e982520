// The condition of an existential type is a boolean, and sees its variable.

#[flux::sig(fn(i32{v: v > 0}))]
fn accepted(x: i32) {

}

#[flux::sig(fn(i32{v: v + 1}))]
fn refused(x: i32) { //~ flux: WF-Ex

}
