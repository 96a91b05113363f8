// The probes with which `cgks bench` measures a device's bandwidth and arithmetic peak.

@group(0) @binding(0) var<storage, read> terms: array<vec4<real>>;
@group(0) @binding(1) var<storage, read_write> sums: array<vec4<real>>;

@compute @workgroup_size(256)
fn stream(@builtin(global_invocation_id) id: vec3<u32>) {
    sums[id.x] += terms[id.x];
}

fn four_turns(x: vec4<real>, f: vec4<real>) -> vec4<real> {
    return (((x * f + f) * f + f) * f + f) * f + f;
}

// The arithmetic probe runs 512 loops, each of four multiply-adds on four independent vectors.
@compute @workgroup_size(256)
fn spin(@builtin(global_invocation_id) id: vec3<u32>) {
    let factor = terms[id.x] + 0.5;
    var a = factor;
    var b = factor + 1.0;
    var c = factor + 2.0;
    var d = factor + 3.0;
    for (var loops = 0u; loops < 512u; loops++) {
        a = four_turns(a, factor);
        b = four_turns(b, factor);
        c = four_turns(c, factor);
        d = four_turns(d, factor);
    }
    sums[id.x] = a + b + c + d;
}
