#!/usr/bin/env bash
# Runs the example program $1 as a user would.
set -euo pipefail

example=$1
small=(--nodes=10 --area=100 --warmup=10 --time=5)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

fail() {
  echo "FAIL: $*" >&2
  exit 1
}

# refused FLAG TEXT: the flag must end the program with an error whose message has the text.
refused() {
  if "$example" "$1" >out 2>err; then fail "$1 was accepted"; fi
  grep -qF -- "$2" err || fail "the message for $1 lacks '$2': $(cat err)"
}

"$example" "${small[@]}" >all
[[ $(grep -cE '^(chra|backbone|aodv|olsr|tuned|ideal) +[0-9]' all) == 6 ]] || fail "not six rows: $(cat all)"
grep -q '^A packet is reachable if' all || fail "the table does not explain itself"

"$example" "${small[@]}" --protocols='OLSR, chra' >two
diff <(grep -E '^(chra|olsr) ' all) <(grep -E '^(chra|olsr) ' two | sort) ||
  fail "a row depends on which other protocols run"

"$example" "${small[@]}" --protocols=chra --seed=2 >seed
"$example" "${small[@]}" --protocols=chra --RngRun=2 | cmp - seed || fail "--seed is not --RngRun"
if grep -qxF "$(grep '^chra ' all)" seed; then fail "--seed changes nothing"; fi

# SEM passes every flag, in Python's spelling, and begins with run 0.
"${example%/*}/hmanet-scenario" "${small[@]}" --protocol=chra --RngRun=0 --pcap=False \
  --{scenario,seed,set,range,speed}=None | grep -q '^sent,' || fail "SEM's flags are refused"
[[ -z $(find . -name '*.pcap') ]] || fail "--pcap=False writes captures"

"$example" "${small[@]}" --protocols=chra --pcap >out
[[ $(find . -name 'chra-example-chra-*.pcap' -size +1k | wc -l) == 10 ]] || fail "not ten captures"

"$example" "${small[@]}" --record | cmp - all || fail "--record changes a result"
[[ $(echo ./*.hmrec) == './chra-example-backbone.hmrec ./chra-example-chra.hmrec ./chra-example-tuned.hmrec' ]] ||
  fail "not three recordings"
"${example%/*}/hmanet" replay --quiet chra-example-chra.hmrec || fail "a recording does not replay"
ln -s /dev/full full-chra.hmrec
refused --record=full "cannot write the recording"

NS_LOG='Hmanet=level_info|prefix_node' "$example" "${small[@]}" --protocols=chra >out 2>log
grep -q '^3 10\.0\.0\.4: .*[Rr]ole' log || fail "the engine's records do not reach NS_LOG"

refused --nodes=1 "--nodes cannot be '1'; it must be a whole number from 2 to 10000"
refused --nodes=-5 "--nodes cannot be"
refused --range=35s "--range cannot be '35s'"
refused --area=200x "WIDTHxHEIGHT"
refused --speed=5-1 "LEAST-MOST"
refused --time=nan "--time cannot be"
refused --protocols=chra,dsr "one or more of chra, backbone, aodv, olsr"
refused --pcap=no/such/folder "--pcap cannot be"
refused --set=radio.rnge=5 "did you mean 'range'"
refused --node=5 "--nodes:"
refused nodes=5 "is not a flag"
refused --ns3::hmanet::Chra::Helo=1 "its attributes are HelloInterval"
refused --ns3::hmanet::Chra::SightRadius=0 "a whole number from 1 to 7"
refused --ns3::hmanet::Chra::Profile=tuned "--ns3::hmanet::RoutingProtocol::Profile"
refused --ns3::hmanet::RoutingProtocol::Profile=fast "paper, tuned"

for other in bchp htvr str; do
  "${example%/*}/$other-example" "${small[@]}" --time=70 --flows=1 >out
  grep -qE "^$other +[0-9]" out || fail "no row for $other: $(cat out)"
done
"${example%/*}/gateway-example" >out
grep -q 'the last at 59.9 s' out || fail "the flow does not survive its gateway: $(cat out)"
grep -qE 'gap between two was [345]\.[0-9] s' out || fail "the gap is not of 1.5 to 2.5 intervals: $(cat out)"
"${example%/*}/htvr-grid" --largest=2 | grep -qE '^ 2 +[0-9]' || fail "htvr-grid prints no row"

"${example%/*}/monitor-example" --protocol=olsr --nodes=12 --flows=2 --start=15 --stop=25 --tables=own- >out
# Four packets a second in each flow, from within the first second, with or without a route.
grep -qE '^sent +(7[0-9]|80)$' out || fail "the monitor misses packets: $(cat out)"
[[ $(wc -l <own-flows.csv) == 3 && $(wc -l <own-nodes.csv) == 13 ]] || fail "the monitor's tables are wrong"
