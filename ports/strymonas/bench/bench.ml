let row { Cases.name; fused; by_hand; with_seq } =
  Measure.agree name [ fused; by_hand; with_seq ];
  match Measure.side_by_side [ fused; by_hand; with_seq ] with
  | [ fused; by_hand; with_seq ] ->
    let ratio (cost : Measure.cost) = cost.seconds /. by_hand.seconds in
    Printf.printf "| %s | %.2f | %.2f | %.1f | %.0f | %.0f |\n%!" name (1e3 *. by_hand.seconds) (ratio fused)
      (ratio with_seq) fused.words with_seq.words;
    ratio fused, ratio with_seq
  | _ -> assert false

let () =
  print_endline "| pipeline | loop, ms | Strymonas / loop | Seq / loop | Strymonas, words | Seq, words |";
  print_endline "| --- | ---: | ---: | ---: | ---: | ---: |";
  let fused, with_seq = List.split (List.map row Cases.all) in
  Printf.printf "| geometric mean | | %.2f | %.1f | | |\n" (Measure.geometric_mean fused)
    (Measure.geometric_mean with_seq)
