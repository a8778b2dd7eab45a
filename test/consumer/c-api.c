// SPDX-License-Identifier: MIT

// Four engines in a row, driven through the C API alone, carry a packet from end to end.

#include <hmanet.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define CHECK(condition) check(condition, #condition, __LINE__)

enum
{
    NODES = 4
};

static const uint64_t SECOND = 1000000000;

static HmanetEngine* engines[NODES];
static uint64_t now;
static int hops;
static int delivered;
static int records;

static void
check(bool holds, const char* condition, int line)
{
    if (!holds)
    {
        (void)fprintf(stderr, "line %d: %s fails (%s)\n", line, condition, hmanet_last_error());
        exit(1);
    }
}

static void
count_record(HmanetLog level, const char* text, size_t length)
{
    records += level == HMANET_LOG_INFO && text && length > 0;
}

static HmanetStatus
give_packet(uint32_t node, const uint8_t* header, size_t length)
{
    const HmanetPacket packet = {.handle = 7,
                                 .source = 1,
                                 .destination = NODES,
                                 .local = node == 0,
                                 .ttl = 64,
                                 .protocol = 17};
    return hmanet_data(engines[node], now, &packet, header, length);
}

// Node i has the address i + 1. Returns whether there was anything to do.
static bool
carry_out_one(uint32_t node)
{
    HmanetOutput out;
    CHECK(hmanet_poll(engines[node], &out) == HMANET_STATUS_OK);
    for (uint32_t other = 0; other < NODES; ++other)
    {
        const bool in_range = other + 1 == node || other == node + 1;
        const bool addressed = in_range && out.address == other + 1;
        if ((out.action == HMANET_ACTION_BROADCAST && in_range) ||
            (out.action == HMANET_ACTION_UNICAST && addressed))
        {
            CHECK(hmanet_control(engines[other], now, node + 1, out.bytes, out.length) ==
                  HMANET_STATUS_OK);
        }
        else if (out.action == HMANET_ACTION_FORWARD && addressed)
        {
            ++hops;
            CHECK(give_packet(other, out.bytes, out.length) == HMANET_STATUS_OK);
        }
    }
    delivered += out.action == HMANET_ACTION_DELIVER && out.handle == 7;
    return out.action != HMANET_ACTION_NONE;
}

static void
run_until(uint64_t end)
{
    for (; now < end; now += SECOND / 1000)
    {
        for (uint32_t node = 0; node < NODES; ++node)
        {
            if (hmanet_deadline(engines[node]) <= now)
            {
                CHECK(hmanet_timer(engines[node], now) == HMANET_STATUS_OK);
            }
            while (carry_out_one(node))
            {
            }
        }
    }
}

static void
check_refusals(void)
{
    HmanetEngine* none = NULL;
    const HmanetSetting wrong = {"hello_interval", "0s"};
    CHECK(hmanet_new("dsr", NULL, 0, 1, &none) == HMANET_STATUS_BAD_SETTING && !none);
    CHECK(strstr(hmanet_last_error(), "chra, backbone"));
    CHECK(hmanet_new("chra", &wrong, 1, 1, &none) == HMANET_STATUS_BAD_SETTING);
    CHECK(strstr(hmanet_last_error(), "hello_interval"));
    CHECK(hmanet_new(NULL, NULL, 0, 1, &none) == HMANET_STATUS_NULL_POINTER);
    CHECK(strstr(hmanet_last_error(), "protocol is a null pointer"));
    CHECK(hmanet_new("chra", NULL, 1, 1, &none) == HMANET_STATUS_NULL_POINTER);
    CHECK(hmanet_new("chra", NULL, 0, 1, NULL) == HMANET_STATUS_NULL_POINTER);
    CHECK(hmanet_timer(NULL, 0) == HMANET_STATUS_NULL_POINTER);
    CHECK(strstr(hmanet_last_error(), "engine is a null pointer"));
}

static void
check_resending(void)
{
    HmanetEngine* engine = NULL;
    const HmanetSetting tuned = {"profile", "tuned"};
    const HmanetPacket packet = {.handle = 7, .source = 1, .destination = 2, .local = true};
    CHECK(hmanet_new("chra", &tuned, 1, 1, &engine) == HMANET_STATUS_OK);
    CHECK(hmanet_start(engine, 0, 1) == HMANET_STATUS_OK);
    CHECK(hmanet_resends(engine) && !hmanet_resends(NULL));
    CHECK(hmanet_returned(engine, 0, &packet, NULL, 0) == HMANET_STATUS_OK);
    CHECK(hmanet_returned(engine, 0, &packet, NULL, 0) == HMANET_STATUS_HANDLE_IN_USE);
    CHECK(strstr(hmanet_last_error(), "still holds packet 7"));
    CHECK(hmanet_data(engine, 0, NULL, NULL, 0) == HMANET_STATUS_NULL_POINTER);
    CHECK(hmanet_control(engine, 0, 2, NULL, 1) == HMANET_STATUS_NULL_POINTER);
    CHECK(hmanet_poll(engine, NULL) == HMANET_STATUS_NULL_POINTER);
    hmanet_free(engine);
}

static void
check_observations(void)
{
    HmanetEngine* engine = NULL;
    const HmanetSetting tuned = {"profile", "tuned"};
    const HmanetPacket packet = {.source = 2, .destination = 1, .identification = 5};
    CHECK(hmanet_new("chra", NULL, 0, 1, &engine) == HMANET_STATUS_OK);
    CHECK(hmanet_start(engine, 0, 1) == HMANET_STATUS_OK && !hmanet_observes(engine));
    CHECK(hmanet_admits(engine, 0, &packet) && hmanet_admits(engine, 0, &packet));
    CHECK(hmanet_configure(engine, 0, &tuned, 1) == HMANET_STATUS_OK && hmanet_observes(engine));
    CHECK(hmanet_admits(engine, 0, &packet) && !hmanet_admits(engine, 0, &packet));
    CHECK(hmanet_frame(engine, 0, 2, -70, 24, false) == HMANET_STATUS_OK);
    CHECK(hmanet_unicast(engine, 0, 2, true, 1) == HMANET_STATUS_OK);
    CHECK(hmanet_link_rate(engine, 0, 2, 11e6) == HMANET_STATUS_OK);
    CHECK(hmanet_queue(NULL, 0, 9) == HMANET_STATUS_NULL_POINTER);

    // Behind a long queue, a packet that comes back is not sent again.
    const HmanetPacket own = {.handle = 7, .source = 1, .destination = 2, .local = true};
    HmanetOutput output;
    CHECK(hmanet_queue(engine, 0, 50) == HMANET_STATUS_OK);
    CHECK(hmanet_returned(engine, 0, &own, NULL, 0) == HMANET_STATUS_OK);
    CHECK(hmanet_poll(engine, &output) == HMANET_STATUS_OK && output.action == HMANET_ACTION_DROP);
    hmanet_free(engine);
}

static void
check_local_protocol(void)
{
    HmanetEngine* engine = NULL;
    const HmanetSetting olsr = {"local", "olsr"};
    const HmanetRoute route = {0x0102, 0x0102, 1};
    CHECK(hmanet_new("chra", &olsr, 1, 1, &engine) == HMANET_STATUS_BAD_SETTING);
    CHECK(hmanet_new("atr", &olsr, 1, 1, &engine) == HMANET_STATUS_OK);
    CHECK(hmanet_prefix(engine, 0, 24) == HMANET_STATUS_OK);
    CHECK(hmanet_start(engine, 0, 0x0101) == HMANET_STATUS_OK);
    CHECK(hmanet_local_routes(engine, 0, &route, 1) == HMANET_STATUS_OK);
    CHECK(hmanet_custody(engine, 0, 0x0101, 0x0102) == HMANET_CUSTODY_LOCAL);
    CHECK(hmanet_custody(engine, 0, 0x0202, UINT32_MAX) == HMANET_CUSTODY_NOBODY);
    CHECK(!hmanet_overhear(engine, 0, 0x0202, NULL, 0) && hmanet_local_ttl(engine) == 0);
    hmanet_free(engine);
}

static void
check_gateway(void)
{
    HmanetEngine* engine = NULL;
    const HmanetInterface radio = {.address = 0x0101,
                                   .prefix = 24,
                                   .is_radio = true,
                                   .is_up = true};
    const HmanetPacket outbound = {.source = 0x0102,
                                   .destination = 0x0909,
                                   .ttl = 9,
                                   .protocol = 17};
    const HmanetPacket inbound = {.handle = 7, .source = 0x0909, .destination = 0x0102, .ttl = 9};
    const HmanetSituation heard = {0};
    const HmanetSituation wired = {.by_wire = true};
    HmanetVerdict verdict;
    CHECK(hmanet_new("chra", NULL, 0, 1, &engine) == HMANET_STATUS_OK);
    CHECK(hmanet_gateway(engine, 0, "10/8") == HMANET_STATUS_BAD_SETTING);
    CHECK(hmanet_gateway(engine, 0, "default") == HMANET_STATUS_OK);
    CHECK(hmanet_interfaces(engine, 0, &radio, 1) == HMANET_STATUS_OK);
    CHECK(hmanet_prefix(engine, 0, 24) == HMANET_STATUS_OK);
    CHECK(hmanet_start(engine, 0, radio.address) == HMANET_STATUS_OK);
    CHECK(hmanet_sort(engine, 0, &outbound, &heard, NULL, 0, &verdict) == HMANET_STATUS_OK);
    CHECK(verdict == HMANET_VERDICT_IP);
    CHECK(hmanet_sort(engine, 0, &inbound, &wired, NULL, 0, &verdict) == HMANET_STATUS_OK);
    CHECK(verdict == HMANET_VERDICT_ENGINE);
    CHECK(hmanet_route(engine, 0, &inbound, &wired, NULL, 0) == HMANET_STATUS_OK);
    CHECK(hmanet_route(engine, 0, &inbound, &wired, NULL, 0) == HMANET_STATUS_HANDLE_IN_USE);
    CHECK(hmanet_fragment(20, 7, 3000, 1500, false) == 1472);
    CHECK(hmanet_fragment(20, 7, 3000, 1500, true) == SIZE_MAX);
    hmanet_free(engine);
}

static double
note_height(const HmanetNodeView* node, void* height)
{
    *(double*)height = node->position[2];
    return strcmp(node->role, "undecided") == 0 ? 0.5 : 2;
}

static void
check_rule(void)
{
    HmanetEngine* engine = NULL;
    const HmanetSetting custom = {"election", "custom"};
    const double place[] = {1, 2, 3};
    double height = 0;
    CHECK(hmanet_new("chra", &custom, 1, 1, &engine) == HMANET_STATUS_OK);
    CHECK(hmanet_set_rule(engine, NULL, NULL) == HMANET_STATUS_NULL_POINTER);
    CHECK(hmanet_set_rule(engine, note_height, &height) == HMANET_STATUS_OK);
    CHECK(hmanet_start(engine, 0, 1) == HMANET_STATUS_OK);
    CHECK(hmanet_motion(engine, 0, place, place) == HMANET_STATUS_OK);
    // Alone, the node soon is a head, and then the rule answers what it must not.
    for (int i = 0; i < 100 && hmanet_timer(engine, hmanet_deadline(engine)) == HMANET_STATUS_OK;)
    {
        ++i;
    }
    CHECK(height == 3 && strstr(hmanet_last_error(), "has answered 2"));
    hmanet_free(engine);
}

int
main(void)
{
    check_rule();
    check_gateway();
    check_observations();
    check_local_protocol();
    check_refusals();
    check_resending();
    CHECK(hmanet_set_log_sink(count_record));
    hmanet_set_log_level(HMANET_LOG_INFO);

    const HmanetSetting settings[] = {{"profile", "paper"}, {"hello_interval", "500ms"}};
    for (uint32_t node = 0; node < NODES; ++node)
    {
        CHECK(hmanet_new("chra", settings, 2, node, &engines[node]) == HMANET_STATUS_OK);
        CHECK(hmanet_readings(engines[node], now, 1, 0) == HMANET_STATUS_OK);
        CHECK(hmanet_start(engines[node], now, node + 1) == HMANET_STATUS_OK);
    }
    run_until(15 * SECOND);
    CHECK(give_packet(0, NULL, 0) == HMANET_STATUS_OK);
    CHECK(give_packet(0, NULL, 0) == HMANET_STATUS_HANDLE_IN_USE);
    run_until(16 * SECOND);
    CHECK(delivered == 1 && hops == 3 && records > 0);

    for (uint32_t node = 0; node < NODES; ++node)
    {
        CHECK(hmanet_stop(engines[node], now) == HMANET_STATUS_OK);
        CHECK(hmanet_deadline(engines[node]) == UINT64_MAX);
        hmanet_free(engines[node]);
    }
    puts("the packet crossed 3 hops");
    return 0;
}
