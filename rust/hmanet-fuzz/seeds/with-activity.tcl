$node_(0) set X_ 0
$node_(0) set Y_ 0
$node_(0) set Z_ 5
$ns_ at 1.0 "$node_(0) setdest 9 9 20 2"
$ns_ at 1.0 "$g(0) start"
$ns_ at 3.0 "$g(0) stop"
