let show label f =
  print_endline (label ^ ": " ^ try f () with problem -> "raises " ^ Printexc.to_string problem)
let seed = ref 1
let draw bound = seed := (!seed * 1103515245 + 12345) land 0x3FFFFFFF; (!seed lsr 8) mod bound

let each list f = List.iter f list
let row title model letters apply =
  each letters (fun letter ->
      print_string (title ^ letter ^ ":");
      each [ ""; "7"; "-7"; "07"; "+"; " 6"; "#"; "#09"; ".3"; "+08.3"; "-.0"; "#.5" ] (fun flags ->
          apply (Scanf.format_from_string ("|%" ^ flags ^ letter) model));
      print_newline ())

let () =
  each [ 0; -42; 1234567; min_int ] (fun n -> row "int " "%d" [ "d"; "i"; "u"; "x"; "X"; "o" ] (fun f -> Printf.printf f n));
  row "int32 " "%ld" [ "ld"; "lx"; "lu" ] (fun f -> Printf.printf f (-70000l));
  row "int64 " "%Ld" [ "Ld"; "Lo" ] (fun f -> Printf.printf f Int64.min_int);
  each [ 0.; -1.5; 1234.5678e10; infinity; nan ] (fun x ->
      row "float " "%f" [ "f"; "e"; "G"; "F"; "h"; "H" ] (fun f -> Printf.printf f x));
  row "string " "%s" [ "s"; "S" ] (fun f -> Printf.printf f "a\"b");
  row "bool " "%b" [ "b" ] (fun f -> Printf.printf f true);
  row "char " "%c" [ "C" ] (fun f -> Printf.printf f '\n');
  Printf.printf "%*d|%-*d|%0*d|%.*f|%*.*d|%*s|\n" (-5) 1 5 2 (-5) 3 (-2) 4. 6 (-3) 5 3 "x";
  Printf.printf "%a %t %{%d%s%a%} %(%d%) %% %@ @[<%d>@]%!%,\n" output_string "a" (fun out -> output_char out 't') "%i%S%a" "<%x>" 255 1;
  Printf.ifprintf stdout "%d %a" 1 (fun _ _ -> print_string "never") ();
  show "sprintf" (fun () -> Printf.sprintf ("%a" ^^ "%c%n") (fun () -> string_of_int) 1 'c' 5);
  show "set" (fun () -> Printf.sprintf "%[a-z]" "x");
  show "skip" (fun () -> Printf.sprintf "%_d");
  each [ "%"; "%z"; "%5"; "%(%d"; "%{%)"; "%[a"; "%5-d"; "%_*d"; "%s"; "%d%d"; "a%_s%i@[<v>" ] (fun text ->
      show text (fun () -> string_of_format (Scanf.format_from_string text "%d")));
  each [ "%-5s%+.3d%#lx%08.*f%c%0c%!%%@ @;<1 2>@<3>@[<v>@]"; "%_5d%_[a-f]%[^]0-9-]%{%d%}%(%s%)%a%t%r%n" ] (fun text ->
      let (Fmt_EBB fmt) = CamlinternalFormat.fmt_ebb_of_string text in
      print_endline (CamlinternalFormat.string_of_fmt fmt))

let () =
  let scan inputs format print =
    each inputs (fun input ->
        show (Printf.sprintf "%S %S" (string_of_format format) input) (fun () -> Scanf.sscanf input format print))
  in
  let numbers = [ "12"; "-1_0x"; "+0x1F"; "0b12"; "0o"; "fF"; ""; "99999999999999999999"; "-" ] in
  let int_rest = Printf.sprintf "%d %S" and float_rest = Printf.sprintf "%h %S" and two = Printf.sprintf "%S %S" in
  each [ format_of_string "%d%s"; "%i%s"; "%x%s"; "%u%s"; "%o%s"; "%2i%s"; "%1d%s" ] (fun f -> scan numbers f int_rest);
  each [ format_of_string "%f%s"; "%F%s"; "%h%s"; "%3f%s"; "%.1f%s" ] (fun f ->
      scan [ "1.25e2x"; "-3"; ".5"; "1e"; "0x1.8p1"; "0x1"; "0.5"; "0"; "nan"; "-infinity"; "1._5"; "" ] f float_rest);
  each [ format_of_string "%s %s"; "%s@,%s"; "%2s%s"; "%[a-c]%s"; "%[^,]@,%s"; "%S%s"; "%s\n%s"; "a%s%_c%s%!"; "%1s@,%s" ] (fun f ->
      scan [ "ab,c d"; "a\r\nb"; ""; {|"a\n\065\x41\
   b"c|}; {|"a\q"|}; {|"a|} ] f two);
  scan [ "'a'"; "'\\n'"; "'\\300'"; "'ab'"; "'" ] "%C" Char.escaped;
  scan [ "true"; "falsey"; "tru"; "x" ] "%B" string_of_bool;
  scan [ "a\nb c" ] "%s %s%n%l%N%0c" (Printf.sprintf "%s %s %d %d %d %C");
  scan [ {|"<%d>"<5>|}; {|"%s"|} ] "%(%d%)" (fun f n -> string_of_format f ^ string_of_int n);
  show "reader" (fun () -> let r s = Scanf.bscanf s " %d" succ in Scanf.sscanf "1 2" "%_r%r" r r string_of_int);
  show "opt" (fun () -> Option.value (Scanf.sscanf_opt "x" "%d" string_of_int) ~default:"none");
  show "star" (fun () -> Scanf.sscanf "x" "%-3s" Fun.id);
  show "unescaped" (fun () -> Scanf.unescaped "a\\tb")
