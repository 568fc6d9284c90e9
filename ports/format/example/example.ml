let triple = $(Staged_format.sprintf "(%d, %s, %d)")

let row = $(Staged_format.sprintf "%-8s%#06x %.2f")

let log = $(Staged_format.printf "[%3d] %s\n%!")

let binding out = $(Staged_format.Format.fprintf <<out>> "@[<v 2>%s =@ %a@]@.")

let point text = $(Staged_format.sscanf <<text>> "(%d, %d)") (fun x y -> x, y)

let () =
  let x, y = point "(3, -4)" in
  log 1 (triple x "and" y);
  log 2 (row "mask" 255 0.5);
  binding Format.std_formatter "answer" Format.pp_print_int 42
