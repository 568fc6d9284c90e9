(** Printf, Format and Scanf, with the format interpreted at compile time.

    {[
      let line : int -> string -> string = $(Staged_format.sprintf "%5d: %s\n")
      let () = [%Staged_format.fprintf stderr "%s has %#d bytes\n"] "a.out" 1048576
    ]}

    Each macro gives the code of a function that behaves as its namesake does, and prints nothing until it has all
    its arguments. A conversion for which the namesake would raise [Invalid_argument] is an error at compile time. *)

(** {1 Printf} *)

macro sprintf : ('a, unit, string) format -> 'a expr
macro printf : ('a, out_channel, unit) format -> 'a expr
macro eprintf : ('a, out_channel, unit) format -> 'a expr
macro fprintf : out_channel expr -> ('a, out_channel, unit) format -> 'a expr
macro bprintf : Buffer.t expr -> ('a, Buffer.t, unit) format -> 'a expr
macro ksprintf : (string -> 'r) expr -> ('a, unit, string, 'r) format4 -> 'a expr

(** {1 Format} *)

(** Unlike in Format, a size [@<n>] does not reach into or out of the format given for a [%( %)]. *)
module Format : sig
  macro fprintf : Format.formatter expr -> ('a, Format.formatter, unit) format -> 'a expr

  (** Prints to [Format.std_formatter]. In a domain other than the first, use [fprintf]; likewise for [eprintf]. *)
  macro printf : ('a, Format.formatter, unit) format -> 'a expr

  macro eprintf : ('a, Format.formatter, unit) format -> 'a expr
  macro asprintf : ('a, Format.formatter, unit, string) format4 -> 'a expr
  macro dprintf : ('a, Format.formatter, unit, Format.formatter -> unit) format4 -> 'a expr

  (** The format given for a [%( %)] is printed as by Printf, without layout. *)
  macro sprintf : ('a, unit, string) format -> 'a expr

  macro kfprintf :
    (Format.formatter -> 'r) expr -> Format.formatter expr -> ('a, Format.formatter, unit, 'r) format4 -> 'a expr

  macro kasprintf : (string -> 'r) expr -> ('a, Format.formatter, unit, 'r) format4 -> 'a expr
end

(** {1 Scanf} *)

(** Raises [Scanf.Scan_failure] and [End_of_file] where [Scanf.sscanf] does; the messages are its own. The counters
    that a [%r] reader sees start at 0. [%( %)], which reads the format to go on with, is refused. *)
macro sscanf : string expr -> ('a, Scanf.Scanning.in_channel, 'b, 'c, 'a -> 'r, 'r) format6 -> 'c expr
