let failures = ref 0

let fail message =
  incr failures;
  if !failures <= 40 then prerr_endline ("FAILED " ^ message)

let equal ~show name ~expected actual =
  if compare expected actual <> 0 then
    fail (Printf.sprintf "%s\n  expected %s\n  but got  %s" name (show expected) (show actual))

let that name holds = if not holds then fail name

let () =
  at_exit (fun () ->
      if !failures > 0 then begin
        Printf.eprintf "%d checks failed\n" !failures;
        exit 1
      end)
