(* Names follow Unix's rules on every system, so that an expansion is the same everywhere. *)

let current_dir_name = "."
let parent_dir_name = ".."
let dir_sep = "/"
let null = "/dev/null"
let check_suffix name suffix = String.ends_with ~suffix name
let concat folder name = if folder = "" || check_suffix folder "/" then folder ^ name else folder ^ "/" ^ name
let is_relative name = not (String.starts_with ~prefix:"/" name)
let is_implicit name = not (List.exists (fun prefix -> String.starts_with ~prefix name) [ "/"; "./"; "../" ])
let drop_last count name = String.sub name 0 (String.length name - count)

let chop_suffix_opt ~suffix name =
  if check_suffix name suffix then Some (drop_last (String.length suffix) name) else None

let chop_suffix name suffix =
  match chop_suffix_opt ~suffix name with Some stem -> stem | None -> invalid_arg "Filename.chop_suffix"

(* Moves the end of a prefix back over the characters that satisfy [p]. *)
let rec back p name stop = if stop > 0 && p name.[stop - 1] then back p name (stop - 1) else stop
let over_slashes name stop = back (fun c -> c = '/') name stop
let over_component name stop = back (fun c -> c <> '/') name stop

let basename name =
  let stop = over_slashes name (String.length name) in
  let start = over_component name stop in
  if name = "" then "." else if stop = 0 then "/" else String.sub name start (stop - start)

let dirname name =
  match over_slashes name (over_component name (over_slashes name (String.length name))) with
  | 0 -> if is_relative name then "." else "/"
  | stop -> String.sub name 0 stop

let extension name =
  let length = String.length name in
  let after_dot = back (fun c -> c <> '.' && c <> '/') name length in
  let stem_end = back (fun c -> c = '.') name after_dot in
  if stem_end = after_dot || stem_end = over_component name length then ""
  else String.sub name (after_dot - 1) (length - after_dot + 1)

let remove_extension name = drop_last (String.length (extension name)) name
let chop_extension name = if extension name = "" then invalid_arg "Filename.chop_extension" else remove_extension name
let quote word = "'" ^ String.concat "'\\''" (String.split_on_char '\'' word) ^ "'"

let quote_command program ?stdin ?stdout ?stderr arguments =
  let redirect operator = function None -> "" | Some path -> operator ^ quote path in
  String.concat " " (List.map quote (program :: arguments))
  ^ redirect " <" stdin ^ redirect " >" stdout
  ^ if stderr <> None && stderr = stdout then " 2>&1" else redirect " 2>" stderr

let temp_dir_name = ref (Option.value (Sys.getenv_opt "TMPDIR") ~default:"/tmp")
let get_temp_dir_name () = !temp_dir_name
let set_temp_dir_name name = temp_dir_name := name

let rec unused_name ?(number = 0) folder prefix suffix =
  let name = concat folder (Printf.sprintf "%s%06x%s" prefix number suffix) in
  if Sys.file_exists name then unused_name ~number:(number + 1) folder prefix suffix else name

let open_temp_file ?(mode = [ Open_text ]) ?(perms = 0o600) ?(temp_dir = !temp_dir_name) prefix suffix =
  let name = unused_name temp_dir prefix suffix in
  (name, open_out_gen (Open_wronly :: Open_creat :: Open_excl :: mode) perms name)

let temp_file ?temp_dir prefix suffix =
  let name, channel = open_temp_file ?temp_dir prefix suffix in
  close_out channel;
  name

let temp_dir ?(temp_dir = !temp_dir_name) ?(perms = 0o700) prefix suffix =
  let name = unused_name temp_dir prefix suffix in
  Sys.mkdir name perms;
  name
