<?xml version="1.0" encoding="UTF-8" standalone="no"?>
<launchConfiguration type="org.omnetpp.launch.simulationLaunchConfigurationType">
    <stringAttribute key="org.omnetpp.launch.WORKING_DIRECTORY" value="/hmanet/simulations"/>
    <stringAttribute key="org.omnetpp.launch.EXECUTABLE" value=""/>
    <stringAttribute key="org.omnetpp.launch.INI_FILES" value="omnetpp.ini"/>
    <stringAttribute key="org.omnetpp.launch.CONFIG_NAME" value="Chra"/>
    <stringAttribute key="org.omnetpp.launch.RUN" value="0"/>
    <stringAttribute key="org.omnetpp.launch.USER_INTERFACE" value="Qtenv"/>
    <stringAttribute key="org.omnetpp.launch.SHARED_LIBS" value="${opp_shared_libs:/hmanet/simulations}"/>
    <stringAttribute key="org.omnetpp.launch.NED_PATH" value="${opp_ned_path:/hmanet/simulations}"/>
    <stringAttribute key="org.omnetpp.launch.NED_PACKAGE_EXCLUSIONS" value="${opp_ned_package_exclusions:/hmanet/simulations}"/>
    <stringAttribute key="org.omnetpp.launch.IMAGE_PATH" value="${opp_image_path:/hmanet/simulations}"/>
</launchConfiguration>
