fn main() {
    let mut rows: &[&[[u32; 1]]] = &[&[[5]]];
    rows[0][{ rows = &[]; 0 }][{ return; 0 }];
}
