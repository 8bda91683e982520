// The type of what holds nothing needs no premise.
//@ flux: accept

#[flux::sig(fn(()) -> ())]
fn accepted(x: ()) {
    x
}
