$node_(0) set X_ 5.0
$node_(0) set Y_ 6.0
$node_(0) set Z_ 0
$node_(1) set X_ 50
$node_(1) set Y_ 60
$ns_ at 1.0 "$node_(0) setdest 9.0 8.0 2.0"
$ns_ at 2.0 "$node_(0) setdest 1.0 8.0 0.5"
$ns_ at 3.0 "$node_(1) set X_ 7"
