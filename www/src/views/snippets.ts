// Short inputs that the examples, the lessons and the benchmark share. The records are those of RFC 6605 6.1.

export const KEY =
  "example.net. 3600 IN DNSKEY 257 3 13 (\n    GojIhhXUN/u4v54ZQqGSnyhWJwaubCvTmeexv7bR6edb\n    krSqQpF64cYbcB7wNcP+e+MAnLr+Wi9xMWyQLc8NAA== )\n";
export const DS =
  "example.net. 3600 IN DS 55648 13 2 (\n    b4c8c1fe2e7477127b27115656ad6256f424625bf5c1e2770ce6d6e37df61d17 )\n";
export const SIGNED = `$DATE 20100901000000
${KEY}www.example.net. 3600 IN A 192.0.2.1
www.example.net. 3600 IN RRSIG A 13 3 3600 (
    20100909100439 20100812100439 55648 example.net.
    qx6wLYqmh+l9oCKTN6qIc+bw6ya+KJ8oMz0YP107epXA
    yGmt+3SNruPFKG7tZoLBLlUzGGus7ZwmwWep666VCw== )
`;
export const MESSAGE = `0000  12 34 81 a0 00 01 00 01  00 00 00 01 07 65 78 61
0010  6d 70 6c 65 03 6e 65 74  00 00 0f 00 01 c0 0c 00
0020  0f 00 01 00 00 0e 10 00  09 00 0a 04 6d 61 69 6c
0030  c0 0c 00 00 29 04 d0 00  00 80 00 00 00
`;
