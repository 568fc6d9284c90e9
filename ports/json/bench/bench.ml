open Json_samples

let random = Seeded.make 1
let values = Seeded.list 2_000 (fun () -> log random 3)
let documents = List.map to_json_log values

let row name inputs staged with_ppx =
  let both = List.map (fun run () -> List.rev_map run inputs) [ staged; with_ppx ] in
  Measure.agree name both;
  match Measure.side_by_side both with
  | [ staged; with_ppx ] ->
    let each (cost : Measure.cost) = 1e9 *. cost.seconds /. float (List.length inputs) in
    Printf.printf "| %s | %.0f | %.0f | %.2f |\n%!" name (each staged) (each with_ppx) (with_ppx.seconds /. staged.seconds)
  | _ -> assert false

let () =
  print_endline "| function | staged, ns a value | ppx_deriving_yojson, ns a value | times faster |";
  print_endline "| --- | ---: | ---: | ---: |";
  row "to_json" values to_json_log log_to_yojson;
  row "of_json" documents (fun json -> Result.get_ok (of_json_log json)) (fun json -> Result.get_ok (log_of_yojson json))
