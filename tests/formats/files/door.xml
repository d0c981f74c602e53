<?xml version="1.0" encoding="UTF-8" standalone="yes"?>
<XmlAutomaton Stochastic="false" numberOfAgents="1" hasOutput="false">
    <state name="fermé" marked="true" initial="true" opacityOk="true">
        <position x="100" y="100"/>
        <size width="52" height="40"/>
        <initialPosition x="-42" y="20"/>
    </state>
    <state name="ouvert" marked="false" opacityOk="true">
        <position x="300" y="100"/>
        <size width="60" height="40"/>
    </state>
    <state name="verrouillé" marked="false" opacityOk="true">
        <position x="80" y="280"/>
        <size width="88" height="40"/>
    </state>
    <transition xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xsi:type="XmlTransition" name="ouvrir" from="fermé" to="ouvert" legal="true">
        <pathPoint x="228" y="90"/>
        <labelPosition x="400" y="-12"/>
    </transition>
    <transition xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xsi:type="XmlTransition" name="clé" from="fermé" to="verrouillé" legal="true">
        <pathPoint x="100" y="170"/>
        <pathPoint x="95" y="250"/>
        <labelPosition x="500" y="0"/>
    </transition>
    <transition xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xsi:type="XmlTransition" name="claquer" from="ouvert" to="fermé" legal="true">
        <pathPoint x="228" y="150"/>
        <labelPosition x="500" y="0"/>
    </transition>
    <transition xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xsi:type="XmlTransition" name="EMPTY_TRACE" from="ouvert" to="fermé" legal="true">
        <pathPoint x="228" y="180"/>
        <labelPosition x="500" y="0"/>
    </transition>
    <transition xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xsi:type="XmlTransition" name="clé" from="verrouillé" to="fermé" legal="true">
        <pathPoint x="150" y="210"/>
        <labelPosition x="500" y="0"/>
    </transition>
    <event xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xsi:type="XmlEvent" name="ouvrir" observable="true" controllable="true">
        <AgentProperty observable="true" controllable="true"/>
    </event>
    <event xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xsi:type="XmlEvent" name="clé" observable="false" controllable="true">
        <AgentProperty observable="false" controllable="true"/>
    </event>
    <event xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xsi:type="XmlEvent" name="claquer" observable="true" controllable="false">
        <AgentProperty observable="true" controllable="false"/>
    </event>
    <event xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xsi:type="XmlEvent" name="défoncer" observable="false" controllable="false">
        <AgentProperty observable="false" controllable="false"/>
    </event>
    <event xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xsi:type="XmlEvent" name="EMPTY_TRACE" observable="false" controllable="false">
        <AgentProperty observable="false" controllable="false"/>
    </event>
    <initial>fermé</initial>
</XmlAutomaton>
