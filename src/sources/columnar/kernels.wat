;; The loops that need unaligned 16-byte moves to be fast. After a change, run `node scripts/assemble-kernels.js`.
;; Each may read and write up to 128 bytes past its ranges, and gives -1 for malformed input.
(module
  (import "host" "memory" (memory 1))

  ;; Appends $length bytes that begin $distance bytes back, and may run into what is being written.
  (func $repeat (param $out i32) (param $distance i32) (param $length i32)
    (local $from i32) (local $end i32)
    (local.set $from (i32.sub (local.get $out) (local.get $distance)))
    (local.set $end (i32.add (local.get $out) (local.get $length)))
    ;; A short pattern is doubled until whole moves of it are right.
    (block $wide (loop $double
      (br_if $wide (i32.ge_u (local.get $distance) (i32.const 16)))
      (v128.store (local.get $out) (v128.load (local.get $from)))
      (local.set $out (i32.add (local.get $out) (local.get $distance)))
      (local.set $distance (i32.shl (local.get $distance) (i32.const 1)))
      (br_if $double (i32.lt_u (local.get $out) (local.get $end)))
      (return)))
    (loop $move
      (v128.store (local.get $out) (v128.load (local.get $from)))
      (local.set $from (i32.add (local.get $from) (i32.const 16)))
      (br_if $move (i32.lt_u (local.tee $out (i32.add (local.get $out) (i32.const 16))) (local.get $end)))))

  ;; Snappy's elements, after the length that begins a block. Gives the bytes written.
  (func (export "snappy") (param $in i32) (param $inEnd i32) (param $start i32) (param $outEnd i32) (result i32)
    (local $out i32) (local $tag i32) (local $length i32) (local $distance i32) (local $extra i32)
    (local.set $out (local.get $start))
    (block $bad (block $done (loop $next
      (br_if $done (i32.ge_u (local.get $in) (local.get $inEnd)))
      (br_if $bad (i32.gt_u (local.get $out) (local.get $outEnd)))
      (local.set $tag (i32.load8_u (local.get $in)))
      (if (i32.eqz (i32.and (local.get $tag) (i32.const 3))) (then
        (local.set $length (i32.add (i32.shr_u (local.get $tag) (i32.const 2)) (i32.const 1)))
        (local.set $in (i32.add (local.get $in) (i32.const 1)))
        (v128.store (local.get $out) (v128.load (local.get $in)))
        (if (i32.gt_u (local.get $length) (i32.const 16)) (then
          (if (i32.le_u (local.get $length) (i32.const 60))
            (then
              (v128.store offset=16 (local.get $out) (v128.load offset=16 (local.get $in)))
              (v128.store offset=32 (local.get $out) (v128.load offset=32 (local.get $in)))
              (v128.store offset=48 (local.get $out) (v128.load offset=48 (local.get $in))))
            (else
              (local.set $extra (i32.sub (local.get $length) (i32.const 60)))
              (local.set $length (i32.add (i32.const 1) (i32.and (i32.load (local.get $in))
                (i32.shr_u (i32.const -1) (i32.sub (i32.const 32) (i32.shl (local.get $extra) (i32.const 3)))))))
              (local.set $in (i32.add (local.get $in) (local.get $extra)))
              (br_if $bad (i32.gt_u (local.get $length) (i32.sub (local.get $outEnd) (local.get $out))))
              (br_if $bad (i32.gt_u (i32.add (local.get $in) (local.get $length)) (local.get $inEnd)))
              (memory.copy (local.get $out) (local.get $in) (local.get $length))))))
        (local.set $in (i32.add (local.get $in) (local.get $length)))
        (local.set $out (i32.add (local.get $out) (local.get $length)))
        (br $next)))

      ;; The two common kinds of copy come in no order that a processor can predict, so they are told apart by masks.
      (local.set $extra (i32.sub (i32.const 0) (i32.and (local.get $tag) (i32.const 1))))
      (local.set $distance (i32.or
        (i32.and (i32.load16_u offset=1 (local.get $in)) (i32.xor (i32.const 0xffff) (i32.and (local.get $extra) (i32.const 0xff00))))
        (i32.and (i32.shl (local.get $tag) (i32.const 3)) (i32.and (local.get $extra) (i32.const 0x700)))))
      (local.set $length (i32.add
        (i32.and (i32.shr_u (local.get $tag) (i32.const 2)) (i32.xor (i32.const 63) (i32.and (local.get $extra) (i32.const 56))))
        (i32.add (i32.const 1) (i32.and (local.get $extra) (i32.const 3)))))
      (if (i32.eq (i32.and (local.get $tag) (i32.const 3)) (i32.const 3)) (then
        (local.set $distance (i32.load offset=1 (local.get $in)))
        (local.set $length (i32.add (i32.shr_u (local.get $tag) (i32.const 2)) (i32.const 1)))
        (local.set $in (i32.add (local.get $in) (i32.const 1)))))
      (local.set $in (i32.add (i32.add (local.get $in) (i32.const 1)) (i32.and (local.get $tag) (i32.const 3))))
      (br_if $bad (i32.ge_u (i32.sub (local.get $distance) (i32.const 1)) (i32.sub (local.get $out) (local.get $start))))
      (local.set $extra (i32.sub (local.get $out) (local.get $distance)))
      (if (i32.lt_u (local.get $distance) (local.get $length))
        (then (call $repeat (local.get $out) (local.get $distance) (local.get $length)))
        (else
          (v128.store (local.get $out) (v128.load (local.get $extra)))
          (if (i32.gt_u (local.get $length) (i32.const 16)) (then
            (v128.store offset=16 (local.get $out) (v128.load offset=16 (local.get $extra)))
            (v128.store offset=32 (local.get $out) (v128.load offset=32 (local.get $extra)))
            (v128.store offset=48 (local.get $out) (v128.load offset=48 (local.get $extra)))))))
      (local.set $out (i32.add (local.get $out) (local.get $length)))
      (br $next)))
      (br_if $bad (i32.or (i32.ne (local.get $in) (local.get $inEnd)) (i32.gt_u (local.get $out) (local.get $outEnd))))
      (return (i32.sub (local.get $out) (local.get $start))))
    (i32.const -1))

  ;; The bytes that lengthen a count of 15 in LZ4. Gives the count, and the place after them.
  (func $longCount (param $in i32) (param $inEnd i32) (result i32 i32)
    (local $count i32) (local $byte i32)
    (local.set $count (i32.const 15))
    (loop $more
      (local.set $count (i32.add (local.get $count) (local.tee $byte (i32.load8_u (local.get $in)))))
      (local.set $in (i32.add (local.get $in) (i32.const 1)))
      (br_if $more (i32.and (i32.eq (local.get $byte) (i32.const 255))
        (i32.and (i32.lt_u (local.get $in) (local.get $inEnd)) (i32.gt_s (local.get $count) (i32.const 0))))))
    (local.get $count) (local.get $in))

  ;; An LZ4 block, written at $out. It may repeat bytes from $start on. Gives the bytes that then follow $start.
  (func (export "lz4") (param $in i32) (param $inEnd i32) (param $start i32) (param $out i32) (param $outEnd i32) (result i32)
    (local $token i32) (local $length i32) (local $distance i32)
    (block $bad (loop $next
      (br_if $bad (i32.ge_u (local.get $in) (local.get $inEnd)))
      (local.set $length (i32.shr_u (local.tee $token (i32.load8_u (local.get $in))) (i32.const 4)))
      (local.set $in (i32.add (local.get $in) (i32.const 1)))
      (if (i32.eq (local.get $length) (i32.const 15)) (then
        (call $longCount (local.get $in) (local.get $inEnd)) (local.set $in) (local.set $length)))
      (br_if $bad (i32.gt_u (local.get $length) (i32.sub (local.get $outEnd) (local.get $out))))
      (br_if $bad (i32.gt_u (i32.add (local.get $in) (local.get $length)) (local.get $inEnd)))
      (if (i32.le_u (local.get $length) (i32.const 16))
        (then (v128.store (local.get $out) (v128.load (local.get $in))))
        (else (memory.copy (local.get $out) (local.get $in) (local.get $length))))
      (local.set $out (i32.add (local.get $out) (local.get $length)))
      (if (i32.eq (local.tee $in (i32.add (local.get $in) (local.get $length))) (local.get $inEnd))
        (then (return (i32.sub (local.get $out) (local.get $start)))))

      (local.set $distance (i32.load16_u (local.get $in)))
      (local.set $in (i32.add (local.get $in) (i32.const 2)))
      (if (i32.eq (local.tee $length (i32.and (local.get $token) (i32.const 15))) (i32.const 15)) (then
        (call $longCount (local.get $in) (local.get $inEnd)) (local.set $in) (local.set $length)))
      (local.set $length (i32.add (local.get $length) (i32.const 4)))
      (br_if $bad (i32.gt_u (local.get $length) (i32.sub (local.get $outEnd) (local.get $out))))
      (br_if $bad (i32.ge_u (i32.sub (local.get $distance) (i32.const 1)) (i32.sub (local.get $out) (local.get $start))))
      (call $repeat (local.get $out) (local.get $distance) (local.get $length))
      (local.set $out (i32.add (local.get $out) (local.get $length)))
      (br $next)))
    (i32.const -1))

  ;; Parquet's runs of repeated and of bit-packed numbers, as 32-bit integers.
  (func (export "runs") (param $in i32) (param $inEnd i32) (param $width i32) (param $out i32) (param $outEnd i32) (result i32)
    (local $header i32) (local $shift i32) (local $count i32) (local $end i32) (local $bit i32) (local $mask i32)
    (local $word i64) (local $step i64) (local $lanes v128)
    (local.set $step (i64.extend_i32_u (local.get $width)))
    (local.set $mask (i32.wrap_i64 (i64.sub (i64.shl (i64.const 1) (local.get $step)) (i64.const 1))))
    (block $bad (loop $run
      (if (i32.ge_u (local.get $out) (local.get $outEnd)) (then (return (i32.const 0))))
      (local.set $header (local.tee $shift (i32.const 0)))
      (loop $digits
        (br_if $bad (i32.ge_u (local.get $in) (local.get $inEnd)))
        (local.set $bit (i32.load8_u (local.get $in)))
        (local.set $header (i32.or (local.get $header) (i32.shl (i32.and (local.get $bit) (i32.const 127)) (local.get $shift))))
        (local.set $shift (i32.add (local.get $shift) (i32.const 7)))
        (local.set $in (i32.add (local.get $in) (i32.const 1)))
        (br_if $digits (i32.and (local.get $bit) (i32.const 128))))
      (local.set $count (i32.shr_u (local.get $header) (i32.const 1)))
      (if (i32.and (local.get $header) (i32.const 1)) (then (local.set $count (i32.shl (local.get $count) (i32.const 3)))))
      (local.set $end (i32.shr_u (i32.sub (local.get $outEnd) (local.get $out)) (i32.const 2)))
      (if (i32.gt_u (local.get $count) (local.get $end)) (then (local.set $count (local.get $end))))
      (local.set $end (i32.add (local.get $out) (i32.shl (local.get $count) (i32.const 2))))

      (if (i32.eqz (i32.and (local.get $header) (i32.const 1))) (then
        (local.set $lanes (i32x4.splat (i32.and (i32.load (local.get $in)) (local.get $mask))))
        (local.set $in (i32.add (local.get $in) (i32.shr_u (i32.add (local.get $width) (i32.const 7)) (i32.const 3))))
        (br_if $bad (i32.gt_u (local.get $in) (local.get $inEnd)))
        (loop $fill
          (v128.store (local.get $out) (local.get $lanes))
          (br_if $fill (i32.lt_u (local.tee $out (i32.add (local.get $out) (i32.const 16))) (local.get $end))))
        (local.set $out (local.get $end))
        (br $run)))

      (br_if $run (i32.eqz (local.get $count)))
      (br_if $bad (i64.gt_u (i64.mul (i64.extend_i32_u (local.get $count)) (local.get $step))
        (i64.shl (i64.extend_i32_u (i32.sub (local.get $inEnd) (local.get $in))) (i64.const 3))))
      (local.set $bit (i32.const 0))
      (local.set $lanes (i32x4.splat (local.get $mask)))
      (if (i32.le_u (local.get $width) (i32.const 15))
        ;; Four numbers begin at bit 0 or 4 of a byte, so one word holds them.
        (then (loop $four
          (local.set $word (i64.shr_u (i64.load (i32.add (local.get $in) (i32.shr_u (local.get $bit) (i32.const 3))))
            (i64.extend_i32_u (i32.and (local.get $bit) (i32.const 7)))))
          (i32.store (local.get $out) (i32.and (i32.wrap_i64 (local.get $word)) (local.get $mask)))
          (i32.store offset=4 (local.get $out) (i32.and (i32.wrap_i64 (local.tee $word (i64.shr_u (local.get $word) (local.get $step)))) (local.get $mask)))
          (i32.store offset=8 (local.get $out) (i32.and (i32.wrap_i64 (local.tee $word (i64.shr_u (local.get $word) (local.get $step)))) (local.get $mask)))
          (i32.store offset=12 (local.get $out) (i32.and (i32.wrap_i64 (i64.shr_u (local.get $word) (local.get $step))) (local.get $mask)))
          (local.set $bit (i32.add (local.get $bit) (i32.shl (local.get $width) (i32.const 2))))
          (br_if $four (i32.lt_u (local.tee $out (i32.add (local.get $out) (i32.const 16))) (local.get $end)))))
        (else (loop $one
          (i32.store (local.get $out) (i32.and (local.get $mask) (i32.wrap_i64 (i64.shr_u
            (i64.load (i32.add (local.get $in) (i32.shr_u (local.get $bit) (i32.const 3))))
            (i64.extend_i32_u (i32.and (local.get $bit) (i32.const 7)))))))
          (local.set $bit (i32.add (local.get $bit) (local.get $width)))
          (br_if $one (i32.lt_u (local.tee $out (i32.add (local.get $out) (i32.const 4))) (local.get $end))))))
      (local.set $in (i32.add (local.get $in) (i32.shr_u (local.get $bit) (i32.const 3))))
      (local.set $out (local.get $end))
      (br $run)))
    (i32.const -1))

  ;; Moves values that each follow their 4-byte length together, and notes where each ends. Gives the bytes moved.
  (func (export "byteArrays") (param $in i32) (param $inEnd i32) (param $ends i32) (param $endsEnd i32) (param $start i32) (result i32)
    (local $size i32) (local $length i32) (local $out i32) (local $stop i32)
    (block $bad (loop $next
      (if (i32.ge_u (local.get $ends) (local.get $endsEnd)) (then (return (local.get $size))))
      (local.set $length (i32.load (local.get $in)))
      (br_if $bad (i32.gt_u (local.tee $in (i32.add (local.get $in) (i32.const 4))) (local.get $inEnd)))
      (br_if $bad (i32.gt_u (local.get $length) (i32.sub (local.get $inEnd) (local.get $in))))
      (local.set $out (i32.add (local.get $start) (local.get $size)))
      (local.set $stop (i32.add (local.get $in) (local.get $length)))
      (loop $move
        (v128.store (local.get $out) (v128.load (local.get $in)))
        (v128.store offset=16 (local.get $out) (v128.load offset=16 (local.get $in)))
        (v128.store offset=32 (local.get $out) (v128.load offset=32 (local.get $in)))
        (local.set $out (i32.add (local.get $out) (i32.const 48)))
        (br_if $move (i32.lt_u (local.tee $in (i32.add (local.get $in) (i32.const 48))) (local.get $stop))))
      (local.set $in (local.get $stop))
      (i32.store (local.get $ends) (local.tee $size (i32.add (local.get $size) (local.get $length))))
      (local.set $ends (i32.add (local.get $ends) (i32.const 4)))
      (br $next)))
    (i32.const -1)))
