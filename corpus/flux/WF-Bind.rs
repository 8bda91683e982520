// A context binds each variable and each location once.

#[flux::sig(fn(i32[@a], i32[@b]))]
fn accepted(x: i32, y: i32) {

}

#[flux::sig(fn(i32[@a], i32[@a]))]
fn refused(x: i32, y: i32) { //~ flux: WF-Bind

}
