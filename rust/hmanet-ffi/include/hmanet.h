/* hmanet's C API. cbindgen writes this file from src/c_api/ and src/logging.rs. */

#ifndef HMANET_H
#define HMANET_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/**
 * The UDP port of control messages.
 */
#define HMANET_CONTROL_PORT 7269

/**
 * The IP protocol of a packet that has a routing header. RFC 3692 sets it aside for experiments.
 */
#define HMANET_SHIM_PROTOCOL 253

/**
 * The size of a shim's two fields, the payload's protocol and the length of the routing header.
 */
#define HMANET_SHIM_PREFIX_SIZE 2

/**
 * A burst that nobody acknowledges is not retried. The MAC asks for its block ack, without limit,
 * until the burst expires. This many requests with no data between them count as a break: the
 * first, and 802.11's default number of retries.
 */
#define HMANET_BLOCK_ACK_REQUEST_LIMIT 8

/**
 * The microseconds between the copies of a broadcast on a node's radios. Two on one channel that
 * begin at the same instant do not hear each other, and collide.
 */
#define HMANET_STAGGER_MICROS 1000

/**
 * The result of a call. `hmanet_last_error` says more about any but the first.
 */
typedef enum HmanetStatus {
  /**
   * It worked.
   */
  HMANET_STATUS_OK,
  /**
   * A pointer that must not be null was null.
   */
  HMANET_STATUS_NULL_POINTER,
  /**
   * There is no such protocol, profile or parameter, or the value is not allowed.
   */
  HMANET_STATUS_BAD_SETTING,
  /**
   * The engine already holds a packet under that handle.
   */
  HMANET_STATUS_HANDLE_IN_USE,
  /**
   * An invariant broke inside the engine. It can only be freed now.
   */
  HMANET_STATUS_FAILED,
} HmanetStatus;

/**
 * What an `HmanetOutput` asks for.
 */
typedef enum HmanetAction {
  /**
   * Nothing is left to do.
   */
  HMANET_ACTION_NONE,
  /**
   * Send `bytes`, a message called `name`, to the neighbour `address`.
   */
  HMANET_ACTION_UNICAST,
  /**
   * Send `bytes`, a message called `name`, to all neighbours.
   */
  HMANET_ACTION_BROADCAST,
  /**
   * Send `handle` to the neighbour `address`, with the header `bytes`.
   */
  HMANET_ACTION_FORWARD,
  /**
   * Hand `handle` to the transport layer.
   */
  HMANET_ACTION_DELIVER,
  /**
   * Discard `handle`, for the reason `name`.
   */
  HMANET_ACTION_DROP,
  /**
   * The node has the role `name` and the head `address`, or 0 for none.
   */
  HMANET_ACTION_ROLE,
  /**
   * The discovery of `address` reached the stage `name`.
   */
  HMANET_ACTION_DISCOVERY,
  /**
   * The repair of a route to `address` reached the stage `name`.
   */
  HMANET_ACTION_REPAIR,
  /**
   * A message from `address` could not be read.
   */
  HMANET_ACTION_MALFORMED,
} HmanetAction;

/**
 * Who decides on a packet that has no routing header.
 */
typedef enum HmanetCustody {
  /**
   * The engine.
   */
  HMANET_CUSTODY_ENGINE,
  /**
   * The caller's own protocol.
   */
  HMANET_CUSTODY_LOCAL,
  /**
   * It is a broadcast of another network, and this node does not hear it.
   */
  HMANET_CUSTODY_NOBODY,
} HmanetCustody;

/**
 * Whose a packet is.
 */
typedef enum HmanetVerdict {
  /**
   * The engine's, by `hmanet_route`.
   */
  HMANET_VERDICT_ENGINE,
  /**
   * The same, once its shim is taken off.
   */
  HMANET_VERDICT_ENGINE_WITH_SHIM,
  /**
   * IP delivers it, or forwards it by its own routes.
   */
  HMANET_VERDICT_IP,
  /**
   * The host's own protocol's, which runs beside ATR.
   */
  HMANET_VERDICT_LOCAL,
  /**
   * That protocol's too, if `hmanet_overhear` allows it.
   */
  HMANET_VERDICT_OVERHEAR,
  /**
   * It is dropped: a broadcast of another network, or a copy.
   */
  HMANET_VERDICT_NOBODY,
} HmanetVerdict;

/**
 * How much a log record matters, or the least that one must matter to be passed on.
 */
typedef enum HmanetLog {
  /**
   * No records.
   */
  HMANET_LOG_OFF,
  /**
   * Something that should not happen, such as a message that cannot be read.
   */
  HMANET_LOG_WARN,
  /**
   * Roles, discoveries and repairs.
   */
  HMANET_LOG_INFO,
  /**
   * Dropped packets and failed links.
   */
  HMANET_LOG_DEBUG,
  /**
   * Every message sent.
   */
  HMANET_LOG_TRACE,
} HmanetLog;

/**
 * One node's engine.
 */
typedef struct HmanetEngine HmanetEngine;

/**
 * A parameter, or `profile`, with its value as text: `{"hello_interval", "500ms"}`. ATR also takes
 * `local`, and after that the parameters of one of hmanet's as `local.profile`.
 */
typedef struct HmanetSetting {
  /**
   * The parameter.
   */
  const char *name;
  /**
   * Its value.
   */
  const char *value;
} HmanetSetting;

/**
 * A data packet that needs a decision. The payload stays with the caller.
 */
typedef struct HmanetPacket {
  /**
   * The caller's name for it. Exactly one forward, deliver or drop will name it.
   */
  uint64_t handle;
  /**
   * The IP source address.
   */
  uint32_t source;
  /**
   * The IP destination address.
   */
  uint32_t destination;
  /**
   * Whether it starts at this node.
   */
  bool local;
  /**
   * The IP time to live, as it arrived.
   */
  uint8_t ttl;
  /**
   * The IP protocol number of its payload.
   */
  uint8_t protocol;
  /**
   * The IP identification field.
   */
  uint16_t identification;
  /**
   * The IP fragment offset, in bytes.
   */
  uint16_t fragment_offset;
} HmanetPacket;

/**
 * One thing to do. Its pointers are valid until the next `hmanet_poll` or `hmanet_free`.
 */
typedef struct HmanetOutput {
  /**
   * What to do.
   */
  enum HmanetAction action;
  /**
   * A packet.
   */
  uint64_t handle;
  /**
   * A node.
   */
  uint32_t address;
  /**
   * A message or a header.
   */
  const uint8_t *bytes;
  /**
   * The number of `bytes`.
   */
  size_t length;
  /**
   * A name for people to read.
   */
  const char *name;
} HmanetOutput;

/**
 * A line of the table of the caller's own protocol.
 */
typedef struct HmanetRoute {
  /**
   * Where it leads.
   */
  uint32_t destination;
  /**
   * Its first hop.
   */
  uint32_t next_hop;
  /**
   * Its links.
   */
  uint8_t hops;
} HmanetRoute;

/**
 * One address of an interface, other than the loopback's.
 */
typedef struct HmanetInterface {
  /**
   * The address.
   */
  uint32_t address;
  /**
   * The length of its subnet's prefix.
   */
  uint8_t prefix;
  /**
   * Whether the protocol runs on the interface. Any other is called a wire.
   */
  bool is_radio;
  /**
   * Whether the interface is up.
   */
  bool is_up;
} HmanetInterface;

/**
 * What the IP layer knows of a packet. All zeros is one for another host that has come by radio,
 * or that starts here if it is `local`, with no route in IP's table.
 */
typedef struct HmanetSituation {
  /**
   * It has come by a wire.
   */
  bool by_wire;
  /**
   * The MAC has given it back.
   */
  bool is_returned;
  /**
   * It is for one of this node's addresses.
   */
  bool is_for_node;
  /**
   * It is a broadcast or a multicast.
   */
  bool is_for_many;
  /**
   * IP's best route for it leaves by a wire.
   */
  bool has_wired_route;
  /**
   * The length of the prefix of IP's best route.
   */
  uint8_t prefix;
  /**
   * That route's gateway if it leaves by a radio, or 0.
   */
  uint32_t next_hop;
  /**
   * Its UDP destination port, or 0.
   */
  uint16_t port;
  /**
   * It has the port or the IP protocol of the host's own protocol beside ATR.
   */
  bool is_local_message;
} HmanetSituation;

/**
 * A two-way link of an `HmanetNodeView`.
 */
typedef struct HmanetNeighbourView {
  /**
   * The node at the other end.
   */
  uint32_t address;
  /**
   * The seconds for which the link has worked both ways.
   */
  double age;
  /**
   * The transmissions that a unicast is expected to take.
   */
  double cost;
  /**
   * The strength of the neighbour's last hello in dBm, or NaN.
   */
  double signal;
  /**
   * The change from the hello before that in dB a second, or NaN.
   */
  double signal_trend;
} HmanetNeighbourView;

/**
 * What a node knows of itself, in seconds and metres. Its pointers are valid during one call of a rule.
 */
typedef struct HmanetNodeView {
  /**
   * Its clock.
   */
  double time;
  /**
   * Its address.
   */
  uint32_t address;
  /**
   * The share of its battery that is left.
   */
  double energy;
  /**
   * As last given to `hmanet_motion`, or NaN.
   */
  double position[3];
  /**
   * The same.
   */
  double velocity[3];
  /**
   * Its mean speed since it started.
   */
  double mean_speed;
  /**
   * The frames that wait in its MAC's queue.
   */
  uint32_t queue;
  /**
   * The name of its role.
   */
  const char *role;
  /**
   * For how long it has had that.
   */
  double time_in_role;
  /**
   * For how long it has been a head, in all.
   */
  double time_as_head;
  /**
   * Its two-way neighbours.
   */
  const struct HmanetNeighbourView *neighbours;
  /**
   * How many they are.
   */
  size_t neighbour_count;
} HmanetNodeView;

/**
 * Returns a node's fitness as a head, from 0 to 1. Any other answer fails the engine. It must not call
 * the engine.
 */
typedef double (*HmanetRule)(const struct HmanetNodeView *node, void *context);

/**
 * Receives one record: `length` bytes of UTF-8, with no terminator, valid during the call.
 */
typedef void (*HmanetLogSink)(enum HmanetLog level, const char *text, size_t length);

#ifdef __cplusplus
extern "C" {
#endif // __cplusplus

/**
 * Why the last call on this thread that failed did so. Valid until another fails.
 */
const char *hmanet_last_error(void);

/**
 * Makes a stopped engine for `protocol` with `count` `settings`, and stores it in `engine`.
 */
enum HmanetStatus hmanet_new(const char *protocol,
                             const struct HmanetSetting *settings,
                             size_t count,
                             uint64_t seed,
                             struct HmanetEngine **engine);

/**
 * Replaces all settings of `engine`. It restarts, unless only live parameters have changed.
 */
enum HmanetStatus hmanet_configure(struct HmanetEngine *engine,
                                   uint64_t now,
                                   const struct HmanetSetting *settings,
                                   size_t count);

/**
 * Frees `engine`, which may be null. Stop it first to learn which packets it still held.
 */
void hmanet_free(struct HmanetEngine *engine);

/**
 * Starts `engine` under `address`, with empty tables.
 */
enum HmanetStatus hmanet_start(struct HmanetEngine *engine, uint64_t now, uint32_t address);

/**
 * Stops `engine`, which drops every packet that it holds.
 */
enum HmanetStatus hmanet_stop(struct HmanetEngine *engine, uint64_t now);

/**
 * Tells `engine` that its deadline has come.
 */
enum HmanetStatus hmanet_timer(struct HmanetEngine *engine, uint64_t now);

/**
 * Tells `engine` that the MAC gave up on a frame to `neighbour`.
 */
enum HmanetStatus hmanet_link_failure(struct HmanetEngine *engine,
                                      uint64_t now,
                                      uint32_t neighbour);

/**
 * Gives `engine` the share of its battery that is left, and its speed in metres per second.
 */
enum HmanetStatus hmanet_readings(struct HmanetEngine *engine,
                                  uint64_t now,
                                  double energy,
                                  double speed);

/**
 * Gives `engine` a control message of `length` `bytes` that the neighbour `from` sent.
 */
enum HmanetStatus hmanet_control(struct HmanetEngine *engine,
                                 uint64_t now,
                                 uint32_t from,
                                 const uint8_t *bytes,
                                 size_t length);

/**
 * Asks `engine` to decide on `packet`, which came with a routing `header` of `length` bytes.
 */
enum HmanetStatus hmanet_data(struct HmanetEngine *engine,
                              uint64_t now,
                              const struct HmanetPacket *packet,
                              const uint8_t *header,
                              size_t length);

/**
 * Whether `engine` wants back the packets on which the MAC gives up. A null engine does not.
 */
bool hmanet_resends(struct HmanetEngine *engine);

/**
 * Gives such a `packet` back, after `hmanet_link_failure`, with the `header` that it left with.
 */
enum HmanetStatus hmanet_returned(struct HmanetEngine *engine,
                                  uint64_t now,
                                  const struct HmanetPacket *packet,
                                  const uint8_t *header,
                                  size_t length);

/**
 * Stores the next thing to do in `output`. After each input, call it until that is nothing.
 */
enum HmanetStatus hmanet_poll(struct HmanetEngine *engine, struct HmanetOutput *output);

/**
 * When `engine` next needs `hmanet_timer`. It is `UINT64_MAX` for never, and for a null engine.
 */
uint64_t hmanet_deadline(struct HmanetEngine *engine);

/**
 * Whether `engine` has any use for `hmanet_frame`, `hmanet_unicast` and `hmanet_queue`.
 */
bool hmanet_observes(struct HmanetEngine *engine);

/**
 * Tells `engine` of a broadcast, an ACK or a unicast from the neighbour `from`, before the input
 * that it leads to. `signal` is in dBm and `snr` in dB, and either may be NaN.
 */
enum HmanetStatus hmanet_frame(struct HmanetEngine *engine,
                               uint64_t now,
                               uint32_t from,
                               double signal,
                               double snr,
                               bool is_unicast);

/**
 * Tells `engine` that the MAC is done with a frame for `to`, before any `hmanet_link_failure`.
 */
enum HmanetStatus hmanet_unicast(struct HmanetEngine *engine,
                                 uint64_t now,
                                 uint32_t to,
                                 bool acked,
                                 uint32_t retries);

/**
 * Tells `engine` how many `frames` now wait in the MAC's queue.
 */
enum HmanetStatus hmanet_queue(struct HmanetEngine *engine, uint64_t now, uint32_t frames);

/**
 * Tells `engine` the rate at which the MAC has sent a frame to `neighbour`.
 */
enum HmanetStatus hmanet_link_rate(struct HmanetEngine *engine,
                                   uint64_t now,
                                   uint32_t neighbour,
                                   double bits_per_second);

/**
 * For a caller that delivers packets without `hmanet_data`: whether it may deliver `packet`, which
 * it may not if that is a copy. The handle is not used.
 */
bool hmanet_admits(struct HmanetEngine *engine, uint64_t now, const struct HmanetPacket *packet);

/**
 * Gives `engine` the prefix length of its subnet, from the next start on. Without this it is 16.
 */
enum HmanetStatus hmanet_prefix(struct HmanetEngine *engine, uint64_t now, uint8_t bits);

/**
 * Who decides on a packet from `source` for `destination`. For a null engine that is nobody.
 */
enum HmanetCustody hmanet_custody(struct HmanetEngine *engine,
                                  uint64_t now,
                                  uint32_t source,
                                  uint32_t destination);

/**
 * Shows `engine` a message that the neighbour `from` sent to the caller's own protocol. Returns
 * whether that may have it.
 */
bool hmanet_overhear(struct HmanetEngine *engine,
                     uint64_t now,
                     uint32_t from,
                     const uint8_t *bytes,
                     size_t length);

/**
 * Gives `engine` the whole table of that protocol, if it is proactive.
 */
enum HmanetStatus hmanet_local_routes(struct HmanetEngine *engine,
                                      uint64_t now,
                                      const struct HmanetRoute *routes,
                                      size_t count);

/**
 * If the message that was last polled is one of that protocol, and so goes to its port, its IP time
 * to live. Otherwise 0. Only an engine whose `local` is `aodv`, `olsr` or `dsdv` makes any.
 */
uint8_t hmanet_local_ttl(struct HmanetEngine *engine);

/**
 * Replaces the node's addresses by `count` `interfaces`. The engine announces all but its name.
 */
enum HmanetStatus hmanet_interfaces(struct HmanetEngine *engine,
                                    uint64_t now,
                                    const struct HmanetInterface *interfaces,
                                    size_t count);

/**
 * Makes the node a gateway to `prefixes`, such as `"192.168.1.0/24 default"`, or with `""` to none.
 */
enum HmanetStatus hmanet_gateway(struct HmanetEngine *engine, uint64_t now, const char *prefixes);

/**
 * Stores in `verdict` whose `packet` is. `payload` has the first `length` bytes after its IP
 * header, of which 8 are enough. The handle is not used.
 */
enum HmanetStatus hmanet_sort(struct HmanetEngine *engine,
                              uint64_t now,
                              const struct HmanetPacket *packet,
                              const struct HmanetSituation *situation,
                              const uint8_t *payload,
                              size_t length,
                              enum HmanetVerdict *verdict);

/**
 * As `hmanet_data` and `hmanet_returned`, for a host that sorts. `packet` has the protocol of its
 * payload, and `header` is what its shim held.
 */
enum HmanetStatus hmanet_route(struct HmanetEngine *engine,
                               uint64_t now,
                               const struct HmanetPacket *packet,
                               const struct HmanetSituation *situation,
                               const uint8_t *header,
                               size_t length);

/**
 * How many of the `payload` bytes that are left go into the next fragment, behind an IP header and
 * a shim of these sizes. It is `SIZE_MAX` if they do not fit and `dont_fragment` is set.
 */
size_t hmanet_fragment(uint8_t ip_header,
                       uint16_t shim,
                       uint16_t payload,
                       uint16_t mtu,
                       bool dont_fragment);

/**
 * Gives the engine the rule that counts under the setting `election` = `custom`. Call it before
 * `hmanet_start`. `context` is passed on to `rule`.
 */
enum HmanetStatus hmanet_set_rule(struct HmanetEngine *engine, HmanetRule rule, void *context);

/**
 * Tells the engine the node's position and velocity, three numbers each, which only a rule sees.
 */
enum HmanetStatus hmanet_motion(struct HmanetEngine *engine,
                                uint64_t now,
                                const double *position,
                                const double *velocity);

/**
 * Sends the log records of all engines to `sink`. A process has one sink, and keeps the first:
 * returns whether this one was taken. No record is made until `hmanet_set_log_level` asks.
 *
 * # Safety
 *
 * `sink` must stay callable for the life of the process, and must not throw or call an engine.
 */
bool hmanet_set_log_sink(HmanetLogSink sink);

/**
 * Passes on the records that matter at least as much as `level`. It is cheap to call.
 */
void hmanet_set_log_level(enum HmanetLog level);

#ifdef __cplusplus
}  // extern "C"
#endif  // __cplusplus

#endif  /* HMANET_H */
