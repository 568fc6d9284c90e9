(** Effects and their handlers. *)

type 'a t = 'a eff = ..

exception Unhandled : 'a t -> exn
exception Continuation_already_resumed

external perform : 'a t -> 'a = "%perform" [@@since "5.0"]

module Deep : sig
  type nonrec ('a, 'b) continuation = ('a, 'b) continuation

  val continue : ('a, 'b) continuation -> 'a -> 'b [@@since "5.0"]
  val discontinue : ('a, 'b) continuation -> exn -> 'b [@@since "5.0"]
  val discontinue_with_backtrace : ('a, 'b) continuation -> exn -> Printexc.raw_backtrace -> 'b [@@since "5.0"]

  type ('a, 'b) handler = {
    retc : 'a -> 'b;
    exnc : exn -> 'b;
    effc : 'c. 'c t -> (('c, 'b) continuation -> 'b) option;
  }

  val match_with : ('c -> 'a) -> 'c -> ('a, 'b) handler -> 'b [@@since "5.0"]

  type 'a effect_handler = { effc : 'b. 'b t -> (('b, 'a) continuation -> 'a) option }

  val try_with : ('b -> 'a) -> 'b -> 'a effect_handler -> 'a [@@since "5.0"]
  val get_callstack : ('a, 'b) continuation -> int -> Printexc.raw_backtrace [@@since "5.0"]
end

module Shallow : sig
  type ('a, 'b) continuation

  val fiber : ('a -> 'b) -> ('a, 'b) continuation [@@since "5.0"]

  type ('a, 'b) handler = {
    retc : 'a -> 'b;
    exnc : exn -> 'b;
    effc : 'c. 'c t -> (('c, 'a) continuation -> 'b) option;
  }

  val continue_with : ('c, 'a) continuation -> 'c -> ('a, 'b) handler -> 'b [@@since "5.0"]
  val discontinue_with : ('c, 'a) continuation -> exn -> ('a, 'b) handler -> 'b [@@since "5.0"]
  val discontinue_with_backtrace :
    ('a, 'b) continuation -> exn -> Printexc.raw_backtrace -> ('b, 'c) handler -> 'c [@@since "5.0"]
  val get_callstack : ('a, 'b) continuation -> int -> Printexc.raw_backtrace [@@since "5.0"]
end
