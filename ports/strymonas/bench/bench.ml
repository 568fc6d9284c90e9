let fastest (costs : Measure.cost list) =
  List.hd (List.sort (fun (a : Measure.cost) b -> Float.compare a.seconds b.seconds) costs)

let row { Cases.name; fused; by_hand; with_seq } =
  let functions = (with_seq :: fused) @ by_hand in
  Measure.agree name functions;
  let costs = Measure.side_by_side functions in
  let among first count = fastest (List.filteri (fun i _ -> first <= i && i < first + count) costs) in
  let copies = List.length fused in
  let with_seq = among 0 1 and fused = among 1 copies and by_hand = among (1 + copies) copies in
  let ratio (cost : Measure.cost) = cost.seconds /. by_hand.seconds in
  Printf.printf "| %s | %.2f | %.2f | %.1f | %.0f | %.0f |\n%!" name (1e3 *. by_hand.seconds) (ratio fused)
    (ratio with_seq) fused.words with_seq.words;
  ratio fused, ratio with_seq

let () =
  print_endline "| pipeline | loop, ms | Strymonas / loop | Seq / loop | Strymonas, words | Seq, words |";
  print_endline "| --- | ---: | ---: | ---: | ---: | ---: |";
  let fused, with_seq = List.split (List.map row Cases.all) in
  Printf.printf "| geometric mean | | %.2f | %.1f | | |\n" (Measure.geometric_mean fused)
    (Measure.geometric_mean with_seq)
