<?xml version="1.0" encoding="UTF-8" standalone="yes"?>
<XmlAutomaton Stochastic="false" numberOfAgents="1" hasOutput="false">
    <state name="depot" marked="false" initial="true" opacityOk="true">
        <position x="233" y="215"/>
        <size width="52" height="40"/>
        <initialPosition x="-42" y="20"/>
    </state>
    <state name="cash_bridge" marked="true" opacityOk="true">
        <position x="148" y="54"/>
        <size width="96" height="40"/>
    </state>
    <state name="cash_tunnel" marked="true" opacityOk="true">
        <position x="467" y="54"/>
        <size width="96" height="40"/>
    </state>
    <state name="escorted" marked="true" opacityOk="true">
        <position x="414" y="215"/>
        <size width="74" height="40"/>
    </state>
    <state name="full" marked="false" opacityOk="true">
        <position x="320" y="54"/>
        <size width="44" height="40"/>
    </state>
    <state name="empty" marked="false" opacityOk="true">
        <position x="130" y="354"/>
        <size width="52" height="40"/>
    </state>
    <state name="bare_bridge" marked="false" opacityOk="true">
        <position x="250" y="396"/>
        <size width="96" height="40"/>
    </state>
    <state name="bare_tunnel" marked="false" opacityOk="true">
        <position x="26" y="215"/>
        <size width="96" height="40"/>
    </state>
    <transition xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xsi:type="XmlTransition" name="load" from="depot" to="full" legal="true">
        <labelPosition x="504" y="-18"/>
    </transition>
    <transition xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xsi:type="XmlTransition" name="skip" from="depot" to="empty" legal="true">
        <labelPosition x="510" y="17"/>
    </transition>
    <transition xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xsi:type="XmlTransition" name="return" from="cash_bridge" to="depot" legal="true">
        <labelPosition x="541" y="23"/>
    </transition>
    <transition xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xsi:type="XmlTransition" name="escort" from="cash_tunnel" to="escorted" legal="true">
        <labelPosition x="546" y="23"/>
    </transition>
    <transition xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xsi:type="XmlTransition" name="return" from="escorted" to="depot" legal="true">
        <labelPosition x="526" y="9"/>
    </transition>
    <transition xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xsi:type="XmlTransition" name="bridge" from="full" to="cash_bridge" legal="true">
        <labelPosition x="411" y="10"/>
    </transition>
    <transition xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xsi:type="XmlTransition" name="tunnel" from="full" to="cash_tunnel" legal="true">
        <labelPosition x="425" y="-10"/>
    </transition>
    <transition xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xsi:type="XmlTransition" name="bridge" from="empty" to="bare_bridge" legal="true">
        <labelPosition x="469" y="-15"/>
    </transition>
    <transition xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xsi:type="XmlTransition" name="tunnel" from="empty" to="bare_tunnel" legal="true">
        <labelPosition x="401" y="23"/>
    </transition>
    <transition xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xsi:type="XmlTransition" name="return" from="bare_bridge" to="depot" legal="true">
        <labelPosition x="550" y="23"/>
    </transition>
    <transition xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xsi:type="XmlTransition" name="return" from="bare_tunnel" to="depot" legal="true">
        <pathPoint x="134" y="248"/>
        <pathPoint x="199" y="248"/>
        <labelPosition x="570" y="10"/>
    </transition>
    <event xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xsi:type="XmlEvent" name="load" observable="false" controllable="true">
        <AgentProperty observable="false" controllable="true"/>
    </event>
    <event xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xsi:type="XmlEvent" name="skip" observable="false" controllable="true">
        <AgentProperty observable="false" controllable="true"/>
    </event>
    <event xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xsi:type="XmlEvent" name="bridge" observable="true" controllable="true">
        <AgentProperty observable="true" controllable="true"/>
    </event>
    <event xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xsi:type="XmlEvent" name="tunnel" observable="true" controllable="true">
        <AgentProperty observable="true" controllable="true"/>
    </event>
    <event xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xsi:type="XmlEvent" name="escort" observable="true" controllable="false">
        <AgentProperty observable="true" controllable="false"/>
    </event>
    <event xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xsi:type="XmlEvent" name="return" observable="true" controllable="false">
        <AgentProperty observable="true" controllable="false"/>
    </event>
    <initial>depot</initial>
</XmlAutomaton>
