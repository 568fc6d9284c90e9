(** Reads the text of a format at run time. *)

val parse : lenient:bool -> string -> (_, _, _, _, _, _) CamlinternalFormatBasics.fmt
(** The caller must check the type. [lenient] drops flags that mean nothing, where otherwise they
    are refused. Raises [Failure]. *)

val box : string -> int * CamlinternalFormatBasics.block_type
(** Reads a description such as ["hov 2"]. Raises [Failure]. *)
