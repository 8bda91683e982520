//@ nll: reject
fn main() {
    let msg = {
        let m = ("Howdy", "Pals");
        &m.0 //~ oxide: WF-StackTyping
    };
    msg;
}
