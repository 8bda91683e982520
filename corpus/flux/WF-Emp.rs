// The empty contexts are well formed.
//@ flux: accept

#[flux::sig(fn())]
fn accepted() {

}
