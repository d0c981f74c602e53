<?xml version="1.0" encoding="UTF-8" standalone="yes"?>
<XmlAutomaton Stochastic="false" numberOfAgents="1" hasOutput="false">
    <state name="post/{post}" marked="false" initial="true" opacityOk="true">
        <position x="58" y="262"/>
        <size width="96" height="40"/>
        <initialPosition x="-20" y="20"/>
    </state>
    <state name="yard/{yard,hall,garage}" marked="false" opacityOk="true">
        <position x="235" y="262"/>
        <size width="182" height="40"/>
    </state>
    <state name="hall/{yard,hall,garage}" marked="false" opacityOk="true">
        <position x="511" y="151"/>
        <size width="182" height="40"/>
    </state>
    <state name="garage/{yard,hall,garage}" marked="false" opacityOk="true">
        <position x="504" y="372"/>
        <size width="196" height="40"/>
    </state>
    <state name="vault/{vault,store}" marked="true" opacityOk="true">
        <position x="781" y="151"/>
        <size width="152" height="40"/>
    </state>
    <state name="store/{vault,store}" marked="false" opacityOk="true">
        <position x="781" y="372"/>
        <size width="152" height="40"/>
    </state>
    <transition xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xsi:type="XmlTransition" name="gate" from="post/{post}" to="yard/{yard,hall,garage}" legal="true">
        <labelPosition x="400" y="-12"/>
    </transition>
    <transition xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xsi:type="XmlTransition" name="north" from="yard/{yard,hall,garage}" to="hall/{yard,hall,garage}" legal="true">
        <labelPosition x="480" y="-17"/>
    </transition>
    <transition xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xsi:type="XmlTransition" name="south" from="yard/{yard,hall,garage}" to="garage/{yard,hall,garage}" legal="true">
        <labelPosition x="509" y="-17"/>
    </transition>
    <transition xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xsi:type="XmlTransition" name="door" from="hall/{yard,hall,garage}" to="vault/{vault,store}" legal="true">
        <labelPosition x="531" y="-11"/>
    </transition>
    <transition xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xsi:type="XmlTransition" name="door" from="garage/{yard,hall,garage}" to="store/{vault,store}" legal="true">
        <labelPosition x="543" y="-11"/>
    </transition>
    <transition xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xsi:type="XmlTransition" name="recall" from="vault/{vault,store}" to="post/{post}" legal="true">
        <pathPoint x="599" y="45"/>
        <pathPoint x="317" y="87"/>
        <labelPosition x="524" y="14"/>
    </transition>
    <transition xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xsi:type="XmlTransition" name="recall" from="store/{vault,store}" to="post/{post}" legal="true">
        <pathPoint x="599" y="518"/>
        <pathPoint x="317" y="476"/>
        <labelPosition x="524" y="-14"/>
    </transition>
    <event xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xsi:type="XmlEvent" name="gate" observable="true" controllable="true">
        <AgentProperty observable="true" controllable="true"/>
    </event>
    <event xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xsi:type="XmlEvent" name="north" observable="false" controllable="true">
        <AgentProperty observable="false" controllable="true"/>
    </event>
    <event xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xsi:type="XmlEvent" name="south" observable="false" controllable="true">
        <AgentProperty observable="false" controllable="true"/>
    </event>
    <event xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xsi:type="XmlEvent" name="door" observable="true" controllable="true">
        <AgentProperty observable="true" controllable="true"/>
    </event>
    <event xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xsi:type="XmlEvent" name="lift" observable="true" controllable="true">
        <AgentProperty observable="true" controllable="true"/>
    </event>
    <event xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xsi:type="XmlEvent" name="recall" observable="true" controllable="false">
        <AgentProperty observable="true" controllable="false"/>
    </event>
    <initial>post/{post}</initial>
</XmlAutomaton>
