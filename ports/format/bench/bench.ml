module S = Staged_format

(* Arguments vary from call to call, so that no branch is learnt too well. *)
let batch = 1000
let random = Seeded.make 1
let numbers = Array.init batch (fun _ -> Seeded.between random (-500) 1_000_000 / Seeded.pick random [ 1; 100; 10_000 ])
let words = Array.init batch (fun _ -> "w" ^ Seeded.text random ~alphabet:"abcdefgh" 11)
let lines = Array.map2 (Printf.sprintf "%d %s") numbers words

let row name staged standard =
  let over_batch f () =
    for i = 1 to batch - 1 do ignore (Sys.opaque_identity (f i numbers.(i) words.(i))) done;
    f 0 numbers.(0) words.(0)
  in
  let both = [ over_batch staged; over_batch standard ] in
  Measure.agree name both;
  match Measure.side_by_side both with
  | [ staged; standard ] ->
    let each total = total /. float batch in
    Printf.printf "| `%s` | %.0f | %.0f | %.1f | %.0f | %.0f |\n%!" name (each (1e9 *. staged.seconds))
      (each (1e9 *. standard.seconds)) (standard.seconds /. staged.seconds) (each staged.words) (each standard.words)
  | _ -> assert false

let buffer = Buffer.create 256
let into_buffer print i n s = Buffer.clear buffer; print i n s; Buffer.length buffer
let null = open_out_bin Filename.null
let formatter = Format.make_formatter (fun _ _ _ -> ()) ignore
let bracket () s = "[" ^ s ^ "]"
let ratio n = float n /. 7.

let () =
  print_endline "| call | staged, ns | standard, ns | times faster | staged, words | standard, words |";
  print_endline "| --- | ---: | ---: | ---: | ---: | ---: |";
  row {|sprintf "(%d, %s, %d)"|}
    (fun i n s -> $(S.sprintf "(%d, %s, %d)") n s i)
    (fun i n s -> Printf.sprintf "(%d, %s, %d)" n s i);
  row {|sprintf "%d"|} (fun _ n _ -> $(S.sprintf "%d") n) (fun _ n _ -> Printf.sprintf "%d" n);
  row {|sprintf "%s/%s.ml"|} (fun _ _ s -> $(S.sprintf "%s/%s.ml") s s) (fun _ _ s -> Printf.sprintf "%s/%s.ml" s s);
  row {|sprintf "%5d: %-12s\n"|}
    (fun i _ s -> $(S.sprintf "%5d: %-12s\n") i s)
    (fun i _ s -> Printf.sprintf "%5d: %-12s\n" i s);
  row {|sprintf "%08x %+.3d %#d"|}
    (fun i n _ -> $(S.sprintf "%08x %+.3d %#d") i i n)
    (fun i n _ -> Printf.sprintf "%08x %+.3d %#d" i i n);
  row {|sprintf "%*Ld"|}
    (fun _ n _ -> $(S.sprintf "%*Ld") 9 (Int64.of_int n))
    (fun _ n _ -> Printf.sprintf "%*Ld" 9 (Int64.of_int n));
  row {|sprintf "%S %c %B"|}
    (fun _ n s -> $(S.sprintf "%S %c %B") s 'c' (n > 0))
    (fun _ n s -> Printf.sprintf "%S %c %B" s 'c' (n > 0));
  row {|sprintf "%a"|} (fun _ _ s -> $(S.sprintf "%a") bracket s) (fun _ _ s -> Printf.sprintf "%a" bracket s);
  row {|sprintf "%8.3f"|} (fun _ n _ -> $(S.sprintf "%8.3f") (ratio n)) (fun _ n _ -> Printf.sprintf "%8.3f" (ratio n));
  row {|sprintf "%.*g"|} (fun _ n _ -> $(S.sprintf "%.*g") 9 (ratio n))
    (fun _ n _ -> Printf.sprintf "%.*g" 9 (ratio n));
  row {|sprintf "%s %(%d%)"|}
    (fun _ n s -> $(S.sprintf "%s %(%d%)") s "%x" n)
    (fun _ n s -> Printf.sprintf "%s %(%d%)" s "%x" n);
  row {|bprintf "%d: %s\n"|}
    (into_buffer (fun _ n s -> $(S.bprintf <<buffer>> "%d: %s\n") n s))
    (into_buffer (fun _ n s -> Printf.bprintf buffer "%d: %s\n" n s));
  row {|fprintf "%d: %s\n"|}
    (fun _ n s -> $(S.fprintf <<null>> "%d: %s\n") n s)
    (fun _ n s -> Printf.fprintf null "%d: %s\n" n s);
  row {|Format.fprintf "@[<hov 2>%s =@ %d@]@."|}
    (fun _ n s -> $(S.Format.fprintf <<formatter>> "@[<hov 2>%s =@ %d@]@.") s n)
    (fun _ n s -> Format.fprintf formatter "@[<hov 2>%s =@ %d@]@." s n);
  row {|sscanf "%d %s"|}
    (fun i _ _ -> $(S.sscanf << lines.(i) >> "%d %s") (fun n s -> n, s))
    (fun i _ _ -> Scanf.sscanf lines.(i) "%d %s" (fun n s -> n, s))
