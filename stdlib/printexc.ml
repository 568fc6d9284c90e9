type t = exn = ..

type raw_backtrace_entry = private int

type location = {
  filename : string;
  line_number : int;
  start_char : int;
  end_char : int;
  end_line : int;
  end_col : int;
}

(* No backtrace is recorded, as in a program linked without debugging information. *)
type raw_backtrace = raw_backtrace_entry array
type backtrace_slot = unit
type raw_backtrace_slot = unit

external raise_with_backtrace : exn -> raw_backtrace -> 'a = "%raise_with_backtrace"
external get_callstack : int -> raw_backtrace = "caml_get_current_callstack"
external to_string_default : exn -> string = "caml_exception_to_string"

let printers : (exn -> string option) list ref = ref []
let register_printer printer = printers := printer :: !printers

let use_printers problem =
  match List.find_map (fun printer -> try printer problem with _ -> None) !printers with
  | Some _ as text -> text
  | None -> (
      (* Printers of the standard library's own exceptions. *)
      match problem with
      | Fun.Finally_raised inner -> Some ("Fun.Finally_raised: " ^ to_string_default inner)
      | _ -> None)

let to_string problem =
  match use_printers problem with Some text -> text | None -> to_string_default problem

let report problem = prerr_endline ("Uncaught exception: " ^ to_string problem)
let print f x = try f x with problem -> report problem; raise problem
let catch f x = try f x with problem -> flush stdout; report problem; exit 2
let recording = ref false
let record_backtrace wanted = recording := wanted
let backtrace_status () = !recording
let get_raw_backtrace () : raw_backtrace = [||]
let raw_backtrace_entries (trace : raw_backtrace) = trace
let raw_backtrace_length (_ : raw_backtrace) = 0
let raw_backtrace_to_string (_ : raw_backtrace) = ""
let print_raw_backtrace (_ : out_channel) (_ : raw_backtrace) = ()
let print_backtrace (_ : out_channel) = ()
let get_backtrace () = ""
let backtrace_slots _ = None
let backtrace_slots_of_raw_entry _ = None
let get_raw_backtrace_slot _ _ = invalid_arg "Printexc.get_raw_backtrace_slot: index out of bounds"
let convert_raw_backtrace_slot () = ()
let get_raw_backtrace_next_slot () = None

let default_uncaught_exception_handler problem _ =
  prerr_endline ("Fatal error: exception " ^ to_string problem)

let uncaught_handler = ref None
let set_uncaught_exception_handler handler = uncaught_handler := Some handler

(* maco calls this when an exception ends a program. It gives the text to report, unless a handler has done that. *)
let escaped problem =
  (try do_at_exit () with _ -> ());
  match !uncaught_handler with
  | Some handler -> handler problem (get_raw_backtrace ()); None
  | None -> Some (to_string problem)

module Slot = struct
  type t = backtrace_slot

  let is_raise () = false
  let is_inline () = false
  let location () = None
  let name () = None
  let format _ () = None
end

let exn_slot_id (problem : exn) = Obj.Extension_constructor.(id (of_val problem))
let exn_slot_name (problem : exn) = Obj.Extension_constructor.(name (of_val problem))
let string_of_extension_constructor value = to_string_default (Obj.obj value)
