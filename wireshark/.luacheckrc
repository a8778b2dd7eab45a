-- What Lua 5.1 to 5.4 have in common, and what the dissector takes from Wireshark.
std = "min"
read_globals = {
    "Address", "ByteArray", "DissectorTable", "Field", "Pref", "Proto", "ProtoExpert", "ProtoField",
    "base", "expert", "register_postdissector",
}
-- The generated tables set the width.
max_line_length = 120
