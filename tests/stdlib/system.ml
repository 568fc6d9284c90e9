let show label f =
  print_endline (label ^ ": " ^ try f () with problem -> "raises " ^ Printexc.to_string problem)
let ints list = "[" ^ String.concat ";" (List.map string_of_int list) ^ "]"
let maybe = function None -> "None" | Some n -> "Some " ^ string_of_int n

exception Custom of int * string

let () =
  let open Arg in
  let say = Printf.printf "<%s>" in
  let options =
    [ ("-v", Unit (fun () -> say "v"), " Talk"); ("-n", Int (fun n -> say (string_of_int n)), "<count> How many");
      ("--mode", Symbol ([ "a"; "b" ], say), " Which way"); ("-t", Tuple [ String say; Bool (fun _ -> say "b") ], "x y\tA pair");
      ("-hidden", Set (ref false), ""); ("--", Rest_all (List.iter say), "Rest") ]
  in
  List.iter (fun line ->
      let words = Array.of_list ("prog" :: String.split_on_char ' ' line) in
      try parse_argv ~current:(ref 0) words options say "usage"; print_newline () with
      | Bad text -> print_endline (List.hd (String.split_on_char '\n' text))
      | Help text -> print_string text)
    [ "-v x -n 3 --mode=b -t s true -- -v y"; "-n"; "-n=x"; "-v=1"; "--mode c"; "-q"; "-q=1"; "--help" ];
  print_string (usage_string (align options) "aligned");
  print_string (usage_string (align ~limit:6 options) "limited")

let () =
  show "custom" (fun () -> raise (Custom (1, "a")));
  show "exit" (fun () -> raise Exit);
  show "protect" (fun () -> Fun.protect ~finally:(fun () -> print_string "finally ") (fun () -> failwith "work"));
  show "protect" (fun () -> Fun.protect ~finally:(fun () -> raise Not_found) (fun () -> ""));
  Printexc.register_printer (function Custom (_, text) -> Some text | _ -> None);
  show "printer" (fun () -> raise (Custom (1, "printed")));
  show "option" (fun () -> Option.get None);
  show "result" (fun () -> Result.get_ok (Error ()));
  show "compare" (fun () ->
      ints [ Option.compare compare None (Some 1); Result.compare ~ok:compare ~error:compare (Ok 1) (Error 0);
             Either.compare ~left:compare ~right:compare (Right 1) (Left 2) ]);
  show "bool" (fun () -> string_of_bool (bool_of_string "yes"));
  show "id" (fun () ->
      let a : int Type.Id.t = Type.Id.make () and b : int Type.Id.t = Type.Id.make () in
      Printf.sprintf "%b %b" (Type.Id.provably_equal a a <> None) (Type.Id.provably_equal a b <> None));
  show "domain" (fun () ->
      let count = Atomic.make 0 and key = Domain.DLS.new_key ~split_from_parent:succ (fun () -> 10) in
      let child = Domain.spawn (fun () -> Atomic.incr count; Domain.DLS.get key) in
      let result = Domain.join child in
      ints [ result; Domain.DLS.get key; Atomic.get count ]);
  show "mutex" (fun () -> let m = Mutex.create () in Mutex.protect m (fun () -> string_of_bool (Mutex.try_lock m)));
  show "weak" (fun () -> let w = Weak.create 2 in Weak.set w 1 (Some 5); maybe (Weak.get w 0) ^ maybe (Weak.get w 1));
  show "ephemeron" (fun () -> let key = ref 0 in let e = Ephemeron.K1.make key 1 in maybe (Ephemeron.K1.query e key) ^ maybe (Ephemeron.K1.query e (ref 0)))
