fn accepted(a: [u32; 3]) {
    for x in &uniq a[0..2] {
        *x := 1;
    }
}

fn refused(a: [u32; 3]) {
    for x in &uniq a[0..2] {
        a[2] := 1; //~ oxide: T-Assign
    }
}
