<?xml version="1.0"?>
<fcd-export>
<timestep time="0.00"><vehicle id="a" x="0" y="0" speed="5"/><person id="a" x="9" y="0" z="2"/></timestep>
<timestep time="00:00:01"><vehicle id="a" x="5" y="0" speed="5"/></timestep>
</fcd-export>
