// A `ref` under `whole @` does not make the pattern an extending one.
//@ kind: none
fn main() {
    let num = 0;
    let _whole @ ref view = (num,); //~ nll: end-while-borrowed
    let _later = view.0;
}
