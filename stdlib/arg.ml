type spec =
  | Unit of (unit -> unit)
  | Bool of (bool -> unit)
  | Set of bool ref
  | Clear of bool ref
  | String of (string -> unit)
  | Set_string of string ref
  | Int of (int -> unit)
  | Set_int of int ref
  | Float of (float -> unit)
  | Set_float of float ref
  | Tuple of spec list
  | Symbol of string list * (string -> unit)
  | Rest of (string -> unit)
  | Rest_all of (string list -> unit)
  | Expand of (string -> string array)

type key = string

type doc = string

type usage_msg = string

type anon_fun = string -> unit

exception Help of string
exception Bad of string

(* What is wrong with the command line, before the program's name and usage are put around it. *)
exception Problem of string
exception Help_wanted

let current = ref 0
let find key options = List.find_map (fun (k, spec, _) -> if k = key then Some spec else None) options

let with_help options =
  let missing = List.filter (fun key -> Option.is_none (find key options)) [ "-help"; "--help" ] in
  let help key = (key, Unit (fun () -> raise Help_wanted), " Display this list of options") in
  options @ List.map help missing

let choices opening separator closing = function
  | [] -> "<none>"
  | symbols -> opening ^ String.concat separator symbols ^ closing

let usage_string options message =
  let line (key, spec, doc) =
    match spec with
    | _ when doc = "" -> ""
    | Symbol (symbols, _) -> "  " ^ key ^ " " ^ choices "{" "|" "}" symbols ^ doc ^ "\n"
    | _ -> "  " ^ key ^ " " ^ doc ^ "\n"
  in
  String.concat "" (message :: "\n" :: List.map line (with_help options))

let usage options message = prerr_string (usage_string options message)

(* Runs the option at [current], and leaves [current] on the last word that it used. *)
let run_option ~expand current words options word =
  let spec, attached =
    match (find word options, String.index_opt word '=') with
    | None, Some i ->
        (find (String.sub word 0 i) options, Some (String.sub word (i + 1) (String.length word - i - 1)))
    | found, _ -> (found, None)
  in
  let wrong given expected =
    raise (Problem ("wrong argument '" ^ given ^ "'; option '" ^ word ^ "' expects " ^ expected))
  in
  let alone () = Option.iter (fun given -> wrong given "no argument") attached in
  let remaining () = Array.length !words - !current - 1 in
  let with_argument expected read use =
    let given =
      match attached with
      | Some given -> given
      | None when remaining () > 0 -> !words.(!current + 1)
      | None -> raise (Problem ("option '" ^ word ^ "' needs an argument"))
    in
    (match read given with Some value -> use value | None -> wrong given expected);
    if attached = None then incr current
  in
  let rec run = function
    | Unit f -> alone (); f ()
    | Set flag -> alone (); flag := true
    | Clear flag -> alone (); flag := false
    | Bool f -> with_argument "a boolean" bool_of_string_opt f
    | String f -> with_argument "" Option.some f
    | Int f -> with_argument "an integer" int_of_string_opt f
    | Float f -> with_argument "a float" float_of_string_opt f
    | Set_string cell -> run (String (( := ) cell))
    | Set_int cell -> run (Int (( := ) cell))
    | Set_float cell -> run (Float (( := ) cell))
    | Symbol (symbols, f) ->
        with_argument ("one of: " ^ choices "" " " "" symbols) (fun s -> List.find_opt (( = ) s) symbols) f
    | Tuple specs -> alone (); List.iter run specs
    | Rest f -> alone (); while remaining () > 0 do run (String f) done
    | Rest_all f ->
        let rest = ref [] in
        run (Rest (fun s -> rest := s :: !rest));
        f (List.rev !rest)
    | Expand f ->
        if not expand then
          invalid_arg "Arg.Expand is is only allowed with Arg.parse_and_expand_argv_dynamic";
        let added = ref [||] in
        run (String (fun s -> added := f s));
        let next = !current + 1 in
        words := Array.concat [ Array.sub !words 0 next; !added; Array.sub !words next (remaining ()) ]
  in
  match spec with
  | Some spec -> run spec
  | None when word = "-help" || word = "--help" -> raise Help_wanted
  | None -> raise (Problem ("unknown option '" ^ word ^ "'"))

let run_all ~expand current words options anonymous message =
  let program = if !current < Array.length !words then !words.(!current) else "(?)" in
  incr current;
  while !current < Array.length !words do
    let word = !words.(!current) in
    (try
       if String.starts_with ~prefix:"-" word then run_option ~expand current words !options word
       else anonymous word
     with
    | Help_wanted -> raise (Help (usage_string !options message))
    | Problem text | Bad text -> raise (Bad (program ^ ": " ^ text ^ ".\n" ^ usage_string !options message)));
    incr current
  done

let parse_and_expand_argv_dynamic = run_all ~expand:true

let parse_argv_dynamic ?(current = current) words options anonymous message =
  run_all ~expand:false current (ref words) options anonymous message

let parse_argv ?current words options anonymous message =
  parse_argv_dynamic ?current words (ref options) anonymous message

let or_exit parse =
  try parse () with Bad text -> prerr_string text; exit 2 | Help text -> print_string text; exit 0

let parse_dynamic options anonymous message =
  or_exit (fun () -> parse_argv_dynamic Sys.argv options anonymous message)

let parse options anonymous message = parse_dynamic (ref options) anonymous message

let parse_expand options anonymous message =
  or_exit (fun () -> run_all ~expand:true (ref !current) (ref Sys.argv) (ref options) anonymous message)

(* Where the description starts: after the first tab, or else the first space. *)
let description_start doc =
  let length = String.length doc in
  let rec past_spaces i = if i < length && doc.[i] = ' ' then past_spaces (i + 1) else i in
  match (String.index_opt doc '\t', String.index_opt doc ' ') with
  | Some i, _ | None, Some i -> past_spaces (i + 1)
  | None, None -> length

let align ?(limit = max_int) options =
  let options = with_help options in
  let width (key, spec, doc) = String.length key + match spec with Symbol _ -> 0 | _ -> description_start doc in
  let column = min limit (List.fold_left (fun widest option -> max widest (width option)) 0 options) in
  let pad ((key, spec, doc) as option) =
    let cut = description_start doc and tab = String.index_opt doc '\t' in
    let plain = String.mapi (fun i c -> if Some i = tab then ' ' else c) doc in
    let blanks n = String.make (max 0 n) ' ' in
    match spec with
    | _ when doc = "" -> option
    | Symbol _ -> (key, spec, "\n" ^ blanks (max 0 (column - cut) + 3) ^ plain)
    | _ ->
        let description = String.sub plain cut (String.length doc - cut) in
        (key, spec, String.sub plain 0 cut ^ blanks (column - width option) ^ description)
  in
  List.map pad options

let read_words separator path =
  let words = String.split_on_char separator (In_channel.with_open_bin path In_channel.input_all) in
  Array.of_list (match List.rev words with "" :: others -> List.rev others | _ -> words)

let read_arg0 path = read_words '\000' path

let read_arg path =
  let strip line = Option.value (Filename.chop_suffix_opt ~suffix:"\r" line) ~default:line in
  Array.map strip (read_words '\n' path)

let write_words separator path words =
  Out_channel.with_open_bin path (fun out -> Array.iter (fun word -> output_string out (word ^ separator)) words)

let write_arg path words = write_words "\n" path words
let write_arg0 path words = write_words "\000" path words
