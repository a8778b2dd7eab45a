-- SPDX-License-Identifier: MIT
--
-- Decodes hmanet's control messages and routing headers in Wireshark and tshark. Copy this file to
-- the folder for Lua plugins, or pass it as -X lua_script:hmanet.lua. docs/wireshark.md has more.
--
-- It runs in Lua 5.2 to 5.4, which have no bit operations in common, so it uses arithmetic.

local ADDRESSES = 0x100000000

---------------------------------------------------------------------------------------------------
-- The wire formats. Each shape is a variant of `hmanet::wire::Format`.
---------------------------------------------------------------------------------------------------

local u8 = { shape = "integer", size = 1 }
local u16 = { shape = "integer", size = 2 }
local u32 = { shape = "integer", size = 4 }
local time = { shape = "integer", size = 4, unit = " ms" }
local flag = { shape = "flag" }
local addr = { shape = "address" }
local subnet = { shape = "subnet" }

local function path(most) return { shape = "path", item = addr, most = most } end
local function list(item) return { shape = "list", item = item } end
local function option(item) return { shape = "option", item = item } end
local function choice(names) return { shape = "choice", names = names } end
local function struct(members) return { shape = "struct", members = members } end
local function messages(variants) return { shape = "messages", variants = variants } end
local function packed(top, rest, least)
    return { shape = "packed", flag = top, number = rest, least = least }
end

-- A node speaks the protocols of one family, and perhaps ATR beside them.
-- From here to the next such line, `HMANET_UPDATE=1 cargo test` writes the text.
local CONTROL_PORT = 7269
local SHIM_PROTOCOL = 253
local PROTOCOLS = {
    {
        name = "cbrp",
        family = "cbrp",
        control = messages {
            [1] = { "hello", "HELLO", struct {
                { "cluster", option(struct { { "head", addr }, { "hops", u8 } }) },
                { "two_way", list(addr) },
                { "heard", list(addr) },
                { "adjacent", list(struct { { "head", addr }, { "hops", u8 } }) },
                { "extension", option(struct {
                    { "metric", u8 },
                    { "selfish", flag },
                    { "backup", option(addr) },
                }) },
            } },
            [2] = { "request", "RREQ", struct {
                { "id", struct { { "requester", addr }, { "number", u16 } } },
                { "destination", addr },
                { "passed", list(addr) },
                { "told", list(addr) },
                { "errands", list(struct { { "gateway", addr }, { "targets", list(addr) } }) },
            } },
            [3] = { "reply", "RREP", struct { { "back", path(48) }, { "found", list(addr) } } },
            [4] = { "improved", "RREP", path(48) },
            [5] = { "error", "RERR", struct { { "broken", path(48) } } },
        },
        header = struct {
            { "change", choice { "None", "Shortened", "Repaired" } },
            { "path", path(48) },
        },
    },
    {
        name = "chra",
        family = "chra",
        control = messages {
            [1] = { "hello", "HELLO", struct {
                { "head", option(addr) },
                { "weight", u8 },
                { "clusters", list(struct { { "head", option(addr) }, { "nodes", list(addr) } }) },
                { "heard", list(addr) },
                { "gateways", list(struct { { "gateway", addr }, { "partners", list(addr) } }) },
            } },
            [2] = { "sam", "SAM", struct {
                { "envelope", struct {
                    { "origin", addr },
                    { "sequence", u16 },
                    { "reach", packed("in_clusters", "left", 0) },
                    { "last_head", addr },
                    { "relays", list(struct { { "gateway", addr }, { "partners", list(addr) } }) },
                } },
                { "body", struct {
                    { "radius", u8 },
                    { "rows", list(struct { { "node", addr }, { "neighbours", list(addr) } }) },
                } },
            } },
            [3] = { "request", "RREQ", struct {
                { "id", struct { { "requester", addr }, { "number", u16 } } },
                { "destination", addr },
                { "newer_than", option(time) },
            } },
            [4] = { "flooded_request", "RREQ", struct {
                { "envelope", struct {
                    { "origin", addr },
                    { "sequence", u16 },
                    { "reach", packed("in_clusters", "left", 0) },
                    { "last_head", addr },
                    { "relays", list(struct { { "gateway", addr }, { "partners", list(addr) } }) },
                } },
                { "body", struct {
                    { "id", struct { { "requester", addr }, { "number", u16 } } },
                    { "destination", addr },
                    { "newer_than", option(time) },
                } },
            } },
            [5] = { "path_reply", "RREP", struct {
                { "id", struct { { "requester", addr }, { "number", u16 } } },
                { "path", path(48) },
            } },
            [6] = { "vector_reply", "RREP", struct {
                { "id", struct { { "requester", addr }, { "number", u16 } } },
                { "destination", addr },
                { "hops", u8 },
                { "issued", time },
            } },
            [7] = { "unreachable", "RERR", list(addr) },
            [8] = { "reverse_path", "PATH", path(48) },
            [9] = { "repair_request", "RPREQ", struct {
                { "flow", struct { { "source", addr }, { "destination", addr } } },
                { "path", path(48) },
                { "at", time },
            } },
            [10] = { "repair_reply", "RPREP", struct {
                { "flow", struct { { "source", addr }, { "destination", addr } } },
                { "full", flag },
                { "tail", path(48) },
            } },
            [11] = { "error_report", "RERR", struct {
                { "flow", struct { { "source", addr }, { "destination", addr } } },
                { "reporter", addr },
                { "lost", addr },
                { "at", time },
                { "replacement", option(path(48)) },
                { "notify", list(addr) },
            } },
            [12] = { "flooded_error", "RERR", struct {
                { "envelope", struct {
                    { "origin", addr },
                    { "sequence", u16 },
                    { "reach", packed("in_clusters", "left", 0) },
                    { "last_head", addr },
                    { "relays", list(struct { { "gateway", addr }, { "partners", list(addr) } }) },
                } },
                { "body", struct {
                    { "flow", struct { { "source", addr }, { "destination", addr } } },
                    { "reporter", addr },
                    { "lost", addr },
                    { "at", time },
                    { "replacement", option(path(48)) },
                    { "notify", list(addr) },
                } },
            } },
            [13] = { "error_notice", "RERR", struct {
                { "flow", struct { { "source", addr }, { "destination", addr } } },
                { "reporter", addr },
                { "lost", addr },
                { "at", time },
                { "replacement", option(path(48)) },
                { "notify", list(addr) },
            } },
            [14] = { "paced_hello", "HELLO", struct {
                { "pace", packed("moving", "periods", 1) },
                { "searches", u8 },
                { "hello", struct {
                    { "head", option(addr) },
                    { "weight", u8 },
                    { "clusters", list(struct { { "head", option(addr) }, { "nodes", list(addr) } }) },
                    { "heard", list(addr) },
                    { "gateways", list(struct { { "gateway", addr }, { "partners", list(addr) } }) },
                } },
            } },
            [15] = { "paced_sam", "SAM", struct {
                { "pace", packed("moving", "periods", 1) },
                { "sam", struct {
                    { "envelope", struct {
                        { "origin", addr },
                        { "sequence", u16 },
                        { "reach", packed("in_clusters", "left", 0) },
                        { "last_head", addr },
                        { "relays", list(struct { { "gateway", addr }, { "partners", list(addr) } }) },
                    } },
                    { "body", struct {
                        { "radius", u8 },
                        { "rows", list(struct { { "node", addr }, { "neighbours", list(addr) } }) },
                    } },
                } },
            } },
            [16] = { "search", "RREQ", list(struct {
                { "id", struct { { "requester", addr }, { "number", u16 } } },
                { "destination", addr },
                { "issued", time },
            }) },
            [17] = { "changed", "PATH", struct { { "source", addr }, { "path", path(48) } } },
        },
        header = path(48),
    },
    {
        name = "bchp",
        family = "cbrp",
        control = messages {
            [16] = { "sync", "SYNC", list(path(48)) },
            [17] = { "ack", "ACK", option(addr) },
            [18] = { "probe", "PROBE", struct {} },
            [19] = { "turn", "TURN", struct { { "head", addr }, { "backup", addr } } },
            [20] = { "takeover", "TAKEOVER", struct { { "head", addr }, { "backup", addr } } },
            [21] = { "objection", "OBJECTION", struct { { "head", addr }, { "backup", addr } } },
        },
    },
    {
        name = "htvr",
        family = "htvr",
        control = messages {
            [1] = { "hello", "HELLO", struct {
                { "hello", struct {
                    { "head", option(addr) },
                    { "weight", u8 },
                    { "clusters", list(struct { { "head", option(addr) }, { "nodes", list(addr) } }) },
                    { "heard", list(addr) },
                    { "gateways", list(struct { { "gateway", addr }, { "partners", list(addr) } }) },
                } },
                { "rates", list(struct { { "rate", u16 }, { "nodes", list(addr) } }) },
            } },
            [2] = { "request", "UPDATE-REQUEST", struct {
                { "way", path(48) },
                { "rate", u16 },
                { "since", u32 },
                { "renew", list(struct { { "terminal", addr }, { "after", time } }) },
            } },
            [3] = { "response", "UPDATE-RESPONSE", struct {
                { "changes", struct {
                    { "fields", list(struct {
                        { "terminal", addr },
                        { "offer", option(struct {
                            { "distance", struct { { "generated", time }, { "hops", u8 } } },
                            { "rate", u16 },
                        }) },
                    }) },
                    { "after", u32 },
                    { "up_to", u32 },
                    { "checksum", option(u32) },
                } },
                { "way", path(48) },
                { "rate", u16 },
            } },
        },
        header = path(48),
    },
    {
        name = "str",
        family = "str",
        control = messages {
            [1] = { "stem", "STEM", struct {
                { "kind", choice { "Initial", "Tree", "Interconnect", "Root", "StandIn" } },
                { "ancestors", list(addr) },
                { "offspring", u16 },
                { "up", option(addr) },
                { "checksum", u16 },
                { "missed", list(addr) },
                { "has_spare", flag },
                { "two_way", list(addr) },
                { "heard", list(addr) },
                { "routes", list(struct {
                    { "root", addr },
                    { "distance", struct { { "generated", time }, { "hops", u8 } } },
                    { "via", option(addr) },
                }) },
            } },
            [2] = { "hello", "HELLO", struct {
                { "kind", choice { "Initial", "Tree", "Interconnect", "Root", "StandIn" } },
                { "ancestors", list(addr) },
                { "offspring", u16 },
                { "up", option(addr) },
                { "checksum", u16 },
                { "missed", list(addr) },
                { "has_spare", flag },
                { "two_way", list(addr) },
                { "heard", list(addr) },
                { "routes", list(struct {
                    { "root", addr },
                    { "distance", struct { { "generated", time }, { "hops", u8 } } },
                    { "via", option(addr) },
                }) },
            } },
            [3] = { "radrq", "RADRQ", struct {
                { "id", struct { { "requester", addr }, { "number", u16 } } },
                { "rule", struct {
                    { "measure", choice { "Id", "Neighbours", "Energy", "Stability", "Manual" } },
                    { "threshold", u16 },
                } },
            } },
            [4] = { "tnum", "TNUM", list(addr) },
            [5] = { "tnrm", "TNRM", struct {} },
            [6] = { "rim", "RIM", struct {
                { "between", struct { { "from", addr }, { "to", addr } } },
                { "destination", addr },
                { "hops_left", u8 },
            } },
            [7] = { "rrm", "RRM", struct {
                { "between", struct { { "from", addr }, { "to", addr } } },
                { "destination", addr },
                { "hops_left", u8 },
            } },
            [8] = { "miss", "RRM", struct {
                { "between", struct { { "from", addr }, { "to", addr } } },
                { "destination", addr },
                { "hops_left", u8 },
            } },
        },
        header = struct { { "from", addr }, { "to", addr } },
    },
    {
        name = "atr",
        family = "atr",
        control = messages {
            [128] = { "mep", "MEP", struct {
                { "prefix", u8 },
                { "proactive", flag },
                { "cluster", option(struct {
                    { "head", addr },
                    { "distance", struct { { "generated", time }, { "hops", u8 } } },
                    { "size", u16 },
                    { "exits", list(struct {
                        { "network", subnet },
                        { "through", list(subnet) },
                        { "gateway", addr },
                    }) },
                    { "order", option(struct { { "head", addr }, { "members", list(addr) } }) },
                }) },
                { "gateway_for", list(subnet) },
                { "two_way", list(addr) },
                { "heard", list(addr) },
            } },
            [129] = { "map", "MAP", struct {
                { "head", addr },
                { "records", list(struct {
                    { "node", addr },
                    { "parent", addr },
                    { "clusters", list(struct { { "head", addr }, { "size", u16 }, { "via", addr } }) },
                    { "borders", list(struct {
                        { "network", subnet },
                        { "neighbours", u8 },
                        { "serving", flag },
                        { "exits", list(struct {
                            { "network", subnet },
                            { "through", list(subnet) },
                            { "gateway", addr },
                        }) },
                    }) },
                }) },
            } },
            [130] = { "rngp", "RNgP", struct { { "route", list(addr) }, { "networks", list(subnet) } } },
            [131] = { "nnip", "NNIP", struct {
                { "route", list(addr) },
                { "head", addr },
                { "hops", u8 },
                { "statuses", list(struct {
                    { "exit", struct {
                        { "network", subnet },
                        { "through", list(subnet) },
                        { "gateway", addr },
                    } },
                    { "hops", u8 },
                    { "heads", list(addr) },
                }) },
            } },
            [144] = { "request", "ATR-RREQ", struct {
                { "flow", struct { { "source", addr }, { "destination", addr } } },
                { "id", u32 },
                { "hops", u8 },
            } },
            [145] = { "reply", "ATR-RREP", struct {
                { "flow", struct { { "source", addr }, { "destination", addr } } },
                { "hops", u8 },
            } },
            [146] = { "error", "ATR-RERR", addr },
            [147] = { "table", "ATR-TABLE", list(struct { { "node", addr }, { "hops", u8 } }) },
        },
        header = messages {
            [1] = { "across", "across", addr },
            [2] = { "detour", "detour", struct {
                { "route", list(addr) },
                { "failed", addr },
                { "heads", list(addr) },
            } },
            [3] = { "leg", "leg", struct {
                { "ends", struct { { "source", addr }, { "destination", addr } } },
                { "inner", list(u8) },
            } },
        },
    },
}
local SHARED = {
    name = "link",
    section_type = 112,
    section = struct {
        { "sequence", u8 },
        { "parts", list(struct { { "kind", u8 }, { "body", list(u8) } }) },
    },
    parts = {
        [1] = { "costs", list(struct { { "eighths", u8 }, { "nodes", list(addr) } }) },
        [2] = { "levels", struct { { "heard", u8 }, { "carried", u8 }, { "spread", u8 } } },
        [3] = { "pace", packed("moving", "periods", 1) },
    },
    control = messages {
        [113] = { "probe", "PROBE", struct {} },
        [114] = { "search", "RREQ", list(struct {
            { "id", struct { { "requester", addr }, { "number", u16 } } },
            { "destination", addr },
            { "issued", time },
        }) },
        [115] = { "found", "RREP", struct {
            { "id", struct { { "requester", addr }, { "number", u16 } } },
            { "nodes", list(addr) },
        } },
        [116] = { "announce", "ANNOUNCE", list(struct {
            { "origin", addr },
            { "kind", choice { "Gateway", "Nodes" } },
            { "sequence", u16 },
            { "cost", u8 },
            { "period", u16 },
            { "prefixes", list(subnet) },
        }) },
    },
    mark = "\128\0",
    way = list(addr),
    tunnel_mark = "\129\128\0",
    tunnel = struct { { "source", addr }, { "destination", addr } },
}
-- Up to here, `HMANET_UPDATE=1 cargo test` writes the text.

---------------------------------------------------------------------------------------------------
-- Fields. Each is named by the way to it through the formats.
---------------------------------------------------------------------------------------------------

local hmanet = Proto("hmanet", "hmanet Ad Hoc Routing")

local fields = {
    protocol = ProtoField.string("hmanet.protocol", "Protocol"),
    message = ProtoField.string("hmanet.message", "Message"),
    kind = ProtoField.string("hmanet.kind", "Name in traces"),
    type = ProtoField.uint8("hmanet.type", "Type"),
    addr = ProtoField.ipv4("hmanet.addr", "Any address"),
    unread = ProtoField.bytes("hmanet.unread", "Unread bytes"),
    next = ProtoField.uint8("hmanet.shim.protocol", "Payload's protocol"),
    length = ProtoField.uint8("hmanet.shim.length", "Length"),
    header = ProtoField.bytes("hmanet.shim.header", "Routing header"),
    fragment = ProtoField.bytes("hmanet.shim.fragment", "Fragment of the payload"),
    whole_in = ProtoField.framenum("hmanet.shim.reassembled_in", "Reassembled in"),
}

local function new_expert(name, text, group, severity)
    return ProtoExpert.new("hmanet." .. name, text, expert.group[group], expert.severity[severity])
end

local experts = {
    malformed = new_expert("malformed", "Malformed", "MALFORMED", "ERROR"),
    unknown = new_expert("unknown", "Unknown message type", "UNDECODED", "WARN"),
    cut = new_expert("cut", "The capture holds only a part of it", "UNDECODED", "NOTE"),
    guessed = new_expert("guessed", "The protocol is a guess", "PROTOCOL", "NOTE"),
}

local function title(label)
    return (label:gsub("_", " "):gsub("^%l", string.upper))
end

local function new_field(kind, name, label, ...)
    assert(not fields[name], name .. " is declared twice")
    fields[name] = ProtoField[kind](name, title(label), ...)
    return fields[name]
end

-- Returns a copy of `format` for one place, with the fields that it has there.
local function declare(format, name, label)
    local slot = setmetatable({ name = name, label = label }, { __index = format })
    local shape = format.shape
    local function part(kind, suffix, ...)
        return new_field(kind, name .. "." .. suffix, suffix, ...)
    end
    if shape == "integer" then
        slot.field = new_field("uint" .. 8 * format.size, name, label)
    elseif shape == "flag" then
        slot.field = new_field("bool", name, label)
    elseif shape == "address" or shape == "subnet" then
        slot.field = new_field("ipv4", name, label)
        slot.prefix_field = shape == "subnet" and part("uint8", "prefix")
    elseif shape == "choice" then
        local names = {}
        for place, text in ipairs(format.names) do names[place - 1] = text end
        slot.field = new_field("uint8", name, label, base.DEC, names)
    elseif shape == "packed" then
        slot.field = new_field("none", name, label)
        slot.number_field = part("uint8", format.number, base.DEC, nil, 0x7f)
        slot.flag_field = part("bool", format.flag, 8, nil, 0x80)
    elseif shape == "struct" then
        slot.field, slot.members = new_field("none", name, label), {}
        for place, member in ipairs(format.members) do
            slot.members[place] = declare(member[2], name .. "." .. member[1], member[1])
        end
    elseif shape == "messages" then
        slot.variants = {}
        for code, variant in pairs(format.variants) do
            local body = declare(variant[3], name .. "." .. variant[1], variant[1])
            slot.variants[code] = { kind = variant[2], body = body }
        end
    else
        slot.field = shape == "option" and part("none", "none")
            or part("uint32", shape == "path" and "length" or "count")
        slot.item = declare(format.item, name, label)
    end
    return slot
end

local families, family_choices = {}, { { 1, "Automatic", 0 } }
for _, protocol in ipairs(PROTOCOLS) do
    local name = "hmanet." .. protocol.name
    protocol.control = declare(protocol.control, name, "message")
    protocol.header = protocol.header and declare(protocol.header, name .. ".header", "header")
    if protocol.family == protocol.name and protocol.name ~= "atr" then
        families[#families + 1] = protocol.name
        family_choices[#families + 1] = { #families + 1, protocol.name, #families }
    end
end

-- What an engine adds under any protocol: a section before a hello, messages, a detour's way and
-- a tunnel's ends.
SHARED.control = declare(SHARED.control, "hmanet.link", "message")
SHARED.section = declare(SHARED.section, "hmanet.link.section", "section")
SHARED.way = declare(SHARED.way, "hmanet.link.way", "way")
SHARED.tunnel = declare(SHARED.tunnel, "hmanet.link.tunnel", "tunnel")
for kind, part in pairs(SHARED.parts) do
    SHARED[kind] = declare(part[2], "hmanet.part." .. part[1], part[1])
end

hmanet.fields = fields
hmanet.experts = experts
hmanet.prefs.protocol = Pref.enum("Protocol", 0,
    "Read all that is not ATR's as this protocol. chra includes backbone, and cbrp includes bchp.",
    family_choices, false)

---------------------------------------------------------------------------------------------------
-- Parsing, by the rules of the engines. A node is a slot, a range of bytes, and a value or nodes.
---------------------------------------------------------------------------------------------------

local CUT_SHORT = "is cut short"

local function refuse(reader, problem)
    reader.problem = problem
    error(reader)
end

local function require_possible(reader, holds, what)
    if not holds then refuse(reader, "has an impossible " .. what) end
end

local function take_byte(reader)
    local byte = reader.bytes:byte(reader.at + 1) or refuse(reader, CUT_SHORT)
    reader.at = reader.at + 1
    return byte
end

local function take_flag(reader)
    local byte = take_byte(reader)
    require_possible(reader, byte <= 1, "flag")
    return byte == 1
end

local function take_varint(reader)
    local value, weight = 0, 1
    for _ = 1, 5 do
        local byte = take_byte(reader)
        value, weight = value + byte % 0x80 * weight, weight * 0x80
        if byte < 0x80 then
            require_possible(reader, value < ADDRESSES, "varint")
            return value
        end
    end
    require_possible(reader, false, "varint")
end

local function take_address(reader)
    local zigzag = take_varint(reader)
    local half = math.floor(zigzag / 2)
    reader.last = (reader.last + (zigzag % 2 == 0 and half or -half - 1)) % ADDRESSES
    return reader.last
end

local function network_of(address, prefix)
    return math.floor(address - address % 2 ^ (32 - prefix))
end

local parse = {}

-- A node joins its parent before it is read, so that a refusal leaves all that came before it.
local function take(reader, slot, parent)
    local node = { slot = slot, from = reader.at }
    parent[#parent + 1] = node
    parse[slot.shape](reader, slot, node)
    node.to, reader.understood = reader.at, reader.at
    return node
end

function parse.integer(reader, slot, node)
    local value = 0
    for _ = 1, slot.size do value = value * 0x100 + take_byte(reader) end
    node.value = value
end

function parse.flag(reader, _, node) node.value = take_flag(reader) end

function parse.address(reader, _, node) node.value = take_address(reader) end

function parse.subnet(reader, _, node)
    local address = take_address(reader)
    local prefix = take_byte(reader)
    require_possible(reader, prefix <= 32 and network_of(address, prefix) == address, "subnet")
    node.value, node.prefix = address, prefix
end

function parse.choice(reader, slot, node)
    node.value = take_byte(reader)
    require_possible(reader, slot.names[node.value + 1], slot.label)
end

function parse.packed(reader, slot, node)
    node.value = take_byte(reader)
    require_possible(reader, node.value % 0x80 >= slot.least, slot.label)
end

function parse.option(reader, slot, node)
    if take_flag(reader) then take(reader, slot.item, node) end
end

function parse.list(reader, slot, node)
    local count = take_varint(reader)
    node.value = count
    for _ = 1, count do take(reader, slot.item, node) end
end

function parse.path(reader, slot, node)
    parse.list(reader, slot, node)
    require_possible(reader, #node >= 2 and #node <= slot.most, "path")
    local seen = {}
    for _, hop in ipairs(node) do
        require_possible(reader, not seen[hop.value], "path")
        seen[hop.value] = true
    end
end

function parse.struct(reader, slot, node)
    for _, member in ipairs(slot.members) do take(reader, member, node) end
end

function parse.messages(reader, slot, node)
    node.variant = slot.variants[take_byte(reader)]
    reader.is_unknown = not node.variant
    require_possible(reader, node.variant, "message type")
    reader.understood = reader.at
    take(reader, node.variant.body, node)
end

-- Reads `bytes` as the "control" or the "header" of a protocol. The result has a `root` node, and a
-- `problem` unless they are exactly that.
local function read_as(protocol, part, bytes, origin)
    local reader = { protocol = protocol, bytes = bytes, at = 0, understood = 0, last = origin }
    local top = {}
    local is_read, failure = pcall(take, reader, protocol[part], top)
    if not is_read and failure ~= reader then error(failure, 0) end
    if is_read and reader.at < #bytes then reader.problem = "has bytes after its end" end
    reader.root = top[1]
    return reader
end

-- The first node at or below `node` that is the field `name`.
local function find(node, name)
    if node.slot.name == name then return node end
    for _, child in ipairs(node) do
        local found = find(child, name)
        if found then return found end
    end
end

---------------------------------------------------------------------------------------------------
-- Telling protocols apart. They share type bytes and nothing names them, but most messages can be
-- read as only one. Those show what their sender speaks, which decides the rest.
---------------------------------------------------------------------------------------------------

-- Of a node that was never heard, the nodes with the nearest addresses tell.
local NEARNESS = { 32, 24, 16, 8, 0 }

-- By topic and network, the latest; and by frame, what was known when it was first seen.
local facts, facts_at

local function fact_key(topic, address, prefix)
    return string.format("%s %.0f/%d", topic, network_of(address, prefix), prefix)
end

local function learn(topic, address, value)
    for _, prefix in ipairs(NEARNESS) do facts[fact_key(topic, address, prefix)] = value end
end

-- Returns what is known of `address`, and the prefix length of the network that it is known from.
-- A frame keeps its answer, unless later frames bring one from nearer.
local function recall(topic, address, pinfo)
    local key = pinfo.number .. fact_key(topic, address, 32)
    local kept = facts_at[key] or { prefix = -1 }
    for _, prefix in ipairs(NEARNESS) do
        local value = prefix > kept.prefix and facts[fact_key(topic, address, prefix)]
        if value then kept = { value = value, prefix = prefix } end
    end
    facts_at[key] = kept
    return kept.value, kept.prefix
end

-- Under ATR, what another network speaks says nothing.
local function family_of(address, pinfo)
    local family, nearness = recall("family", address, pinfo)
    local prefix = recall("prefix", address, pinfo) or 0
    return nearness + 8 > prefix and family or nil
end

-- The expected family's reading, or else the one that got farthest.
local function likeliest(readings, expected)
    local function merit(reading)
        if reading.is_unknown then return -1 end
        return reading.protocol.family == expected and math.huge or reading.understood
    end
    local best = readings[1]
    for _, reading in ipairs(readings) do
        if merit(reading) > merit(best) then best = reading end
    end
    return best
end

-- The best reading of `range`. `options` has the `part`, the `origin` of addresses, the family
-- that is `expected`, and whether it is `embedded` in ATR's header or `is_cut` by the capture.
local function identify(range, options)
    local bytes = range:len() > 0 and range:raw() or ""
    local forced = families[hmanet.prefs.protocol]
    local expected = options.expected ~= "atr" and forced or options.expected
    local readings, fitting = {}, {}
    for _, protocol in ipairs(PROTOCOLS) do
        local is_allowed = protocol.family == (forced or protocol.family)
        if protocol.family == "atr" then is_allowed = not options.embedded end
        if is_allowed and protocol[options.part] then
            local reading = read_as(protocol, options.part, bytes, options.origin)
            readings[#readings + 1] = reading
            if not reading.problem then fitting[#fitting + 1] = reading end
        end
    end
    -- The front of one protocol's message may be a whole one of another's.
    if #fitting == 0 or options.is_cut and expected then return likeliest(readings, expected) end
    fitting[1].is_certain = #fitting == 1 and not options.is_cut
    local names = {}
    for place, reading in ipairs(fitting) do
        if #fitting == 1 or reading.protocol.family == expected then return reading end
        names[place] = reading.protocol.name
    end
    fitting[1].rivals = table.concat(names, ", ")
    return fitting[1]
end

---------------------------------------------------------------------------------------------------
-- Showing what was read.
---------------------------------------------------------------------------------------------------

-- A longer list of addresses is summed up by its count.
local MOST_LISTED = 4

local function dotted(address)
    local function byte(weight) return math.floor(address / weight) % 0x100 end
    return string.format("%d.%d.%d.%d", byte(0x1000000), byte(0x10000), byte(0x100), byte(1))
end

local summary

-- Adds "name=value" to `words` for each member below `node` that says something.
local function add_members(node, words)
    for _, member in ipairs(node) do
        local inner = member.slot.shape == "option" and member[1] or member
        if inner.slot.shape == "struct" then
            add_members(inner, words)
        else
            local text = summary(inner)
            if text ~= "" then words[#words + 1] = inner.slot.label .. "=" .. text end
        end
    end
    return words
end

-- A node on one line, or "" if it is empty or was not read.
function summary(node)
    local slot, shape, value = node.slot, node.slot.shape, node.value
    if shape == "struct" then
        return table.concat(add_members(node, {}), " ")
    elseif shape == "option" or shape == "messages" then
        return node[1] and summary(node[1]) or ""
    elseif not node.to then
        return ""
    elseif shape == "list" or shape == "path" then
        if shape == "list" and (#node > MOST_LISTED or slot.item.members or slot.item.item) then
            return #node > 0 and "[" .. #node .. "]" or ""
        end
        local items = {}
        for place, item in ipairs(node) do items[place] = summary(item) end
        return table.concat(items, shape == "path" and ">" or ",")
    elseif shape == "address" or shape == "subnet" then
        return dotted(value) .. (node.prefix and "/" .. node.prefix or "")
    elseif shape == "choice" then
        return slot.names[value + 1]
    elseif shape == "packed" then
        return value % 0x80 .. (value >= 0x80 and "," .. slot.flag or "")
    end
    return tostring(value)
end

-- Adds `node` to `tree`. Its offsets count from the start of `whole`, and reading ended at `stop`.
local function show(node, whole, stop, tree)
    local slot, shape = node.slot, node.slot.shape
    local size = (node.to or stop) - node.from
    if size == 0 and not node.to then return end
    local range = size > 0 and whole(node.from, size) or whole(0, 0)
    local function heading(item)
        local text = summary(node)
        if text == "" and node.to and shape ~= "struct" then text = "none" end
        return item:set_text(title(slot.label) .. (text ~= "" and ": " .. text or ""))
    end

    if shape == "struct" then
        tree = heading(tree:add(slot.field, range))
    elseif (shape == "list" or shape == "path") and node.value then
        tree = heading(tree:add(slot.field, range, node.value))
    elseif shape == "messages" or #node > 0 then
        if node.variant then
            tree:add(fields.type, range(0, 1)):append_text(" (" .. node.variant.kind .. ")")
        end
    elseif not node.to then
        return
    elseif shape == "option" then
        heading(tree:add(slot.field, range))
    elseif shape == "packed" then
        local item = heading(tree:add(slot.field, range))
        item:add(slot.number_field, range)
        item:add(slot.flag_field, range)
    elseif shape == "address" or shape == "subnet" then
        local address = Address.ip(dotted(node.value))
        local item = tree:add(slot.field, range, address)
        if node.prefix then
            heading(item):add(slot.prefix_field, range(size - 1, 1))
        else
            tree:add(fields.addr, range, address):set_hidden()
        end
    else
        tree:add(slot.field, range):append_text(slot.unit or "")
    end
    for _, child in ipairs(node) do show(child, whole, stop, tree) end
end

-- Adds a reading of `range` to `tree`, and what is wrong with it. Returns its Info line.
local function present(reading, range, tree, is_cut)
    local root, name = reading.root, reading.protocol.name
    local function fault(problem, text, line)
        if reading.understood < range:len() then
            tree:add(fields.unread, range(reading.understood))
        end
        tree:add_proto_expert_info(problem, text)
        return line
    end
    if reading.is_unknown then
        local text = "Unknown message type " .. range(0, 1):uint()
        tree:add(fields.type, range(0, 1))
        return fault(experts.unknown, text, text)
    end

    local kind = root.variant and root.variant.kind or root.slot.label
    local what = kind:find(name:upper(), 1, true) == 1 and kind or name:upper() .. " " .. kind
    if range:len() == 0 then
        what = "The " .. root.slot.label
    else
        tree:add(fields.protocol, range, name):set_generated()
        if root.variant then
            local message = root.variant.body.name:gsub("^hmanet%.", "")
            tree:add(fields.message, range, message):set_generated()
            tree:add(fields.kind, range, root.variant.kind):set_generated()
        end
        show(root, range, reading.at, tree)
        tree:append_text(", " .. what)
    end

    local line = (what .. " " .. summary(root)):gsub(" $", "")
    if is_cut and reading.problem == CUT_SHORT then
        return fault(experts.cut, what .. " was not captured whole", line .. " [cut]")
    elseif reading.problem then
        return fault(experts.malformed, what .. " " .. reading.problem, line .. " [malformed]")
    elseif reading.rivals then
        tree:add_proto_expert_info(experts.guessed, "It could be any of " .. reading.rivals)
        return line .. " [guessed]"
    end
    return line
end

---------------------------------------------------------------------------------------------------
-- Control messages and shims.
---------------------------------------------------------------------------------------------------

local ip_source = Field.new("ip.src")
local ip_protocols = DissectorTable.get("ip.proto")

-- The innermost IPv4 header so far, or with `outermost` the first. It is read from its bytes,
-- because the text of an address changes with name resolution.
local function ip_header(outermost)
    local sources = { ip_source() }
    local source = sources[outermost and 1 or #sources]
    if not source then return nil end
    local frame, start = source.source, source.offset - 12
    if frame:len() < start + 20 then return nil end
    local function number(offset, size) return frame(start + offset, size):uint() end
    local offset, has_more = number(6, 2) % 0x2000 * 8, number(6, 1) % 0x40 >= 0x20
    return {
        frame = frame,
        payload_start = start + number(0, 1) % 0x10 * 4,
        payload_end = start + number(2, 2),
        identification = number(4, 2),
        offset = offset,
        has_more = has_more,
        is_fragment = has_more or offset > 0,
        protocol = number(9, 1),
        source = number(12, 4),
        destination = number(16, 4),
    }
end

-- The first pass of `tshark -2` may have no fields. It must still learn who speaks what.
local function ip_header_without_fields(pinfo)
    local function number(address)
        local a, b, c, d = tostring(address):match("^(%d+)%.(%d+)%.(%d+)%.(%d+)$")
        return a and tonumber(string.format("%02x%02x%02x%02x", a, b, c, d), 16)
    end
    local source, destination = number(pinfo.net_src), number(pinfo.net_dst)
    return source and destination
        and { source = source, destination = destination, is_fragment = pinfo.fragmented }
end

local function all_of(tvb)
    return tvb(0, tvb:len())
end

local function after(range, offset)
    return offset < range:len() and range(offset) or range(0, 0)
end

-- If the shared `part` follows the first `skipped` bytes of `range`, adds it to `tree`. Returns its
-- reading and the rest of the range.
local function present_front(part, range, skipped, origin, tree)
    if range:len() <= skipped then return nil end
    local front = range(skipped)
    local reading = read_as(SHARED, part, front:raw(), origin)
    if not reading.root.to then return nil end
    show(reading.root, front, reading.at, tree)
    return reading, after(front, reading.at)
end

-- Under ATR, the link layer's own messages have a byte in front that tells them from its local protocol's.
local ENVELOPES = { [112] = 132, [113] = 132, [114] = 148, [115] = 148 }

local function out_of_envelope(range)
    local is_in_one = range:len() > 1 and ENVELOPES[range(1, 1):uint()] == range(0, 1):uint()
    return is_in_one and after(range, 1) or range
end

-- Adds the section at the front of `range` to `tree`, if there is one. Returns the rest.
local function present_section(range, origin, tree)
    if range:len() == 0 or range(0, 1):uint() ~= SHARED.section_type then return range end
    local reading, rest = present_front("section", range, 1, origin, tree)
    for _, part in ipairs(reading and reading.root[2] or {}) do
        local kind, body = part[1].value, part[2]
        if SHARED[kind] and #body > 0 then
            present_front(kind, range(1 + body[1].from, #body), 0, origin, tree)
        end
    end
    return rest or range
end

-- The same for a routing header, which may begin with the way of a detour. Returns its Info line.
local function present_header(range, tree, options)
    local way, rest
    if range:len() > 2 and range(0, 2):raw() == SHARED.mark then
        way, rest = present_front("way", range, 2, options.origin, tree)
    end
    local line = way and "Detour " .. summary(way.root) or ""
    if way and rest:len() == 0 then
        tree:add(fields.protocol, range, SHARED.name):set_generated()
        return line
    end
    local reading = identify(rest or range, options)
    return line .. (way and ", " or "") .. present(reading, rest or range, tree), reading
end

local function dissect_control(tvb, pinfo, tree, ip)
    -- An ICMP error may quote only a part of a packet.
    local range, is_cut = all_of(tvb), tvb:len() < tvb:reported_len() or pinfo.in_error_pkt
    local expected = family_of(ip.source, pinfo)
    local item = tree:add(hmanet, range)
    range = present_section(out_of_envelope(range), ip.source, item)
    local is_shared = range:len() > 0 and SHARED.control.variants[range(0, 1):uint()]
    local reading = is_shared and read_as(SHARED, "control", range:raw(), ip.source) or identify(range,
        { part = "control", origin = ip.source, expected = expected, is_cut = is_cut })
    if reading.is_certain and not pinfo.visited then
        local prefix = find(reading.root, "hmanet.atr.mep.prefix")
        if prefix then
            learn("prefix", ip.source, math.min(prefix.value, 32))
        elseif reading.protocol.family ~= "atr" then
            learn("family", ip.source, reading.protocol.family)
        end
    end
    pinfo.cols.protocol:set("hmanet")
    pinfo.cols.info:set(present(reading, range, item, is_cut))
end

-- Adds a routing header to `tree`, with the one inside it. Returns a line for the Info column.
local function dissect_header(range, pinfo, tree, ip)
    local header = tree:add(fields.header, range):set_text("Routing header")
    local lead, mark = "", #SHARED.tunnel_mark
    if range:len() > mark and range(0, mark):raw() == SHARED.tunnel_mark then
        local ends, rest = present_front("tunnel", range, mark, ip.source, header)
        if ends then
            lead = "Tunnel " .. summary(ends.root)
            if rest:len() == 0 then
                header:add(fields.protocol, range, SHARED.name):set_generated()
                return lead
            end
            lead, range = lead .. ", ", rest
            ip = { source = ends.root[1].value, destination = ends.root[2].value }
        end
    end
    local prefix = recall("prefix", ip.source, pinfo)
    local crosses = prefix and network_of(ip.source, prefix) ~= network_of(ip.destination, prefix)
    local expected = crosses and "atr" or family_of(ip.source, pinfo)
    local line, reading = present_header(range, header,
        { part = "header", origin = ip.source, expected = expected })

    local inner = reading and not reading.problem and find(reading.root, "hmanet.atr.header.leg.inner")
    if not inner or #inner == 0 then return lead .. line end
    local origin = find(reading.root, "hmanet.atr.header.leg.ends.source").value
    local inside = range(inner[1].from, #inner)
    local own = present_header(inside, tree:add(inside, "Local protocol's header"),
        { part = "header", origin = origin, expected = family_of(origin, pinfo), embedded = true })
    return lead .. line:gsub(" inner=%S*", "") .. ", " .. own
end

-- Adds the shim at the front of `range`, which was `size` bytes on the air. Returns its item, the
-- payload's protocol and its own size, unless it is not all there.
local function dissect_shim(range, size, pinfo, tree, ip)
    local needed = 2 + (range:len() >= 2 and range(1, 1):uint() or 0)
    local item = tree:add(hmanet, range:len() > needed and range(0, needed) or range)
    pinfo.cols.protocol:set("hmanet")
    if range:len() >= 2 then
        item:add(fields.next, range(0, 1))
        item:add(fields.length, range(1, 1))
    end
    if range:len() < needed then
        local is_short = size < needed and not pinfo.in_error_pkt
        local text = is_short and "The shim is cut short" or "The shim was not captured whole"
        item:add_proto_expert_info(is_short and experts.malformed or experts.cut, text)
        pinfo.cols.info:set(text)
        return nil
    end
    local line = needed > 2 and dissect_header(range(2, needed - 2), pinfo, item, ip) or "No header"
    pinfo.cols.info:set("[" .. line .. "] ")
    return item, range(0, 1):uint(), needed
end

-- The payload's dissector writes its columns after the shim's.
local function dissect_payload(protocol, payload, pinfo, tree)
    pinfo.cols.info:fence()
    ip_protocols:try(protocol, payload, pinfo, tree)
end

function hmanet.dissector(tvb, pinfo, tree)
    local ip = ip_header() or ip_header_without_fields(pinfo)
    if not ip then return 0 end
    local has_ports = pinfo.port_type ~= 0
    if has_ports then
        dissect_control(tvb, pinfo, tree, ip)
    elseif not ip.is_fragment then
        local item, protocol, size = dissect_shim(all_of(tvb), tvb:reported_len(), pinfo, tree, ip)
        if item and size < tvb:len() then
            dissect_payload(protocol, tvb(size):tvb(), pinfo, tree)
        end
    end
    return tvb:len()
end

DissectorTable.get("udp.port"):add(CONTROL_PORT, hmanet)
ip_protocols:add(SHIM_PROTOCOL, hmanet)

---------------------------------------------------------------------------------------------------
-- Fragments. Each has a shim that its offset does not count, so IP's own reassembly garbles them,
-- and IP hands on only one of them. So they are taken from the frame after IP is done with it.
---------------------------------------------------------------------------------------------------

-- Seconds after which fragments stop waiting for the rest, since identifications repeat.
local REASSEMBLY_TIME = 30

-- The datagrams that lack fragments, and the datagram of each frame.
local incomplete, datagram_of

-- The payload, if `datagram` has all of it. Its pieces may overlap.
local function joined(datagram)
    if not datagram.size then return nil end
    table.sort(datagram.pieces, function(a, b) return a.offset < b.offset end)
    local whole = ""
    for _, piece in ipairs(datagram.pieces) do
        if piece.offset > #whole then return nil end
        whole = whole .. piece.bytes:sub(#whole - piece.offset + 1)
    end
    return whole:sub(1, datagram.size)
end

-- Each link's fragments are joined by themselves, so that a payload shows once on each hop.
local function collect(bytes, protocol, pinfo, ip)
    local key = table.concat(
        { tostring(pinfo.dl_src), ip.source, ip.destination, ip.identification, protocol }, " ")
    local datagram = incomplete[key]
    if not datagram or pinfo.abs_ts - datagram.began > REASSEMBLY_TIME then
        datagram = { began = pinfo.abs_ts, pieces = {} }
    end
    table.insert(datagram.pieces, { offset = ip.offset, bytes = bytes })
    if not ip.has_more then datagram.size = ip.offset + #bytes end
    datagram.whole = joined(datagram)
    if datagram.whole then datagram.last_frame, datagram.pieces = pinfo.number, nil end
    incomplete[key], datagram_of[pinfo.number] = datagram.pieces and datagram, datagram
end

local fragments = Proto("hmanet_fragments", "hmanet Fragments")

function fragments.dissector(_, pinfo, tree)
    local ip = ip_header(true)
    if not ip or ip.protocol ~= SHIM_PROTOCOL or not ip.is_fragment then return end
    local size = ip.payload_end - ip.payload_start
    local captured = math.min(size, ip.frame:len() - ip.payload_start)
    if captured <= 0 then return end
    local range = ip.frame(ip.payload_start, captured)
    local item, protocol, shim_size = dissect_shim(range, size, pinfo, tree, ip)
    if not item or shim_size == captured then return end

    local piece = range(shim_size)
    item:add(fields.fragment, piece)
    if captured == size and not datagram_of[pinfo.number] then
        collect(piece:raw(), protocol, pinfo, ip)
    end
    local datagram = datagram_of[pinfo.number] or {}
    if datagram.last_frame == pinfo.number then
        local payload = ByteArray.new(datagram.whole, true):tvb("Reassembled hmanet payload")
        dissect_payload(protocol, payload, pinfo, tree)
    else
        pinfo.cols.info:append(string.format("Fragment at %d of %d", ip.offset, ip.identification))
        if datagram.last_frame then
            item:add(fields.whole_in, datagram.last_frame):set_generated()
        end
    end
end

register_postdissector(fragments)

-- Wireshark calls this for each capture that it opens.
function hmanet.init()
    facts, facts_at, incomplete, datagram_of = {}, {}, {}, {}
end
