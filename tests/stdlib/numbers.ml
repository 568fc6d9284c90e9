let show label f =
  print_endline (label ^ ": " ^ try f () with problem -> "raises " ^ Printexc.to_string problem)
let ints list = "[" ^ String.concat ";" (List.map string_of_int list) ^ "]"
let maybe = function None -> "None" | Some n -> "Some " ^ string_of_int n

let () =
  let edges = Int64.[ 0L; 1L; -1L; 7L; min_int; max_int; 0x1_0000_0001L ] in
  List.iter (fun a ->
      show "unsigned" (fun () ->
          String.concat " " (List.map (fun b ->
              let c = Int64.to_int32 a and d = Int32.logor (Int64.to_int32 b) 2l in
              Printf.sprintf "%Lu,%Lu,%d,%lu" (Int64.unsigned_div a b) (Int64.unsigned_rem a b)
                (Int64.unsigned_compare a b) (Int32.unsigned_div c d)) (List.tl edges))
          ^ maybe (Int64.unsigned_to_int a) ^ maybe (Int32.unsigned_to_int (Int64.to_int32 a)))) edges;
  show "limits" (fun () -> Printf.sprintf "%d %d %ld %nd %h %h %h" max_int min_int Int32.min_int Nativeint.max_int max_float min_float epsilon_float);
  let floats = [ 0.; -0.; 1.5; -2.; nan; infinity ] in
  List.iter (fun a ->
      show (string_of_float a) (fun () ->
          String.concat " " (List.map (fun b -> Float.(Printf.sprintf "%F,%F,%F,%d" (min a b) (max a b) (min_num a b) (compare a b))) floats)
          ^ Float.(Printf.sprintf " %b %b %h" (is_integer a) (is_finite a) (succ a)))) floats;
  List.iter (fun z ->
      List.iter (fun { Complex.re; im } -> Printf.printf "%.10g,%.10g " re im) Complex.[ sqrt z; inv z; exp z; pow z i; mul z z ];
      print_newline ())
    [ { re = 3.; im = 4. }; { re = -4.; im = -1. } ]

let () =
  let open Random in
  let sample () =
    let times f = String.concat "," (List.init 3 (fun _ -> f ())) ^ " " in
    List.iter (fun f -> print_string (times f))
      [ (fun () -> string_of_int (bits ())); (fun () -> string_of_int (int 700_000_000));
        (fun () -> string_of_int (full_int 0x7000_0000)); (fun () -> string_of_int (full_int max_int));
        (fun () -> string_of_int (int_in_range ~min:(-5) ~max:5));
        (fun () -> string_of_int (int_in_range ~min:(-0x3000_0000) ~max:0x3000_0000));
        (fun () -> string_of_int (int_in_range ~min:(-0x7000_0000) ~max:0x7000_0000));
        (fun () -> string_of_int (int_in_range ~min:min_int ~max:9));
        (fun () -> Int32.to_string (int32 1_500_000_000l)); (fun () -> Int64.to_string (int64 1000L));
        (fun () -> Int32.to_string (int32_in_range ~min:Int32.min_int ~max:5l));
        (fun () -> Nativeint.to_string (nativeint_in_range ~min:3n ~max:90n));
        (fun () -> Printf.sprintf "%h" (float 2.)); (fun () -> string_of_bool (bool ())) ];
    print_newline ()
  in
  sample (); init 42; sample (); full_init [| 1; -2; 3 |]; sample (); set_state (split ()); sample ();
  show "state" (fun () -> String.escaped State.(to_binary_string (of_binary_string (to_binary_string (make [||])))));
  show "int" (fun () -> string_of_int (int 0))
