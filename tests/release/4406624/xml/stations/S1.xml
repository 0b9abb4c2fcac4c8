<?xml version='1.0' encoding='UTF-8'?>
<WorkInstructions format="1" product="Clamp" revision="" language="en">
  <Station id="S1" name="Stacking" operators="1" time="33.3" estimated="true">
    <Note>The times marked as estimated have not been confirmed.</Note>
    <Note>A position is the centre of the fitted part, in mm along the model's axes. The base (Base) spans x -35 … 35, y -12 … 30, z 0 … 10.</Note>
    <PickList>
      <Item name="Base" partNumber="CL-301" count="1" steps="10" item="1" shortName="Base">
        <PartRef ref="base-1"/>
      </Item>
      <Item name="Sleeve" partNumber="CL-302" count="2" steps="20–30" item="2" shortName="Sleeve">
        <PartRef ref="sleeve-1"/>
        <PartRef ref="sleeve-2"/>
      </Item>
      <Item name="Bar" partNumber="CL-303" count="1" steps="40" item="3" shortName="Bar">
        <PartRef ref="bar-1"/>
      </Item>
      <Item name="Screw M5x25" partNumber="SC-0525" count="2" steps="50–60" item="4" shortName="Screw M5x25">
        <PartRef ref="screw-m5x25-1"/>
        <PartRef ref="screw-m5x25-2"/>
      </Item>
    </PickList>
    <Tools>
      <Tool estimated="false">hex key 4</Tool>
    </Tools>
    <Instruction steps="10" count="1" time="3.2" estimated="true" kind="place">
      <Text>Place Base [1] on the bench as shown.</Text>
      <Picture href="../pictures/step-10.png"/>
      <Step id="10" task="base-1" workpiece="main" time="3.2" changeTime="0" item="1">
        <Part id="base-1"/>
        <Direction x="0" y="0" z="-1"/>
        <Term name="get" time="1.5"/>
        <Term name="place" time="1.7"/>
      </Step>
      <Up x="0" y="0" z="1"/>
      <Front x="0" y="-1" z="0"/>
    </Instruction>
    <Instruction steps="20–30" count="2" time="6.4" estimated="true" kind="fit" side="top">
      <Text>Fit 2 × Sleeve [2] to Base [1].</Text>
      <Picture href="../pictures/step-20.png"/>
      <Step id="20" task="sleeve-1" workpiece="main" time="3.2" changeTime="0" item="2">
        <Part id="sleeve-1"/>
        <Direction x="0" y="0" z="-1"/>
        <Position x="-21.987923" y="0" z="15"/>
        <Term name="get" time="1.5"/>
        <Term name="place" time="1.7"/>
      </Step>
      <Step id="30" task="sleeve-2" workpiece="main" time="3.2" changeTime="0" item="2">
        <Part id="sleeve-2"/>
        <Direction x="0" y="0" z="-1"/>
        <Position x="22.012077" y="0" z="15"/>
        <Term name="get" time="1.5"/>
        <Term name="place" time="1.7"/>
      </Step>
      <Up x="0" y="0" z="1"/>
      <Front x="0" y="-1" z="0"/>
    </Instruction>
    <Instruction steps="40" count="1" time="5.7" estimated="true" kind="fit" side="top">
      <Text>Fit Bar [3] to Sleeve [2].</Text>
      <Picture href="../pictures/step-40.png"/>
      <Step id="40" task="bar-1" workpiece="main" time="5.7" changeTime="0" item="3">
        <Part id="bar-1"/>
        <Direction x="0" y="0" z="-1"/>
        <Term name="get" time="1.5"/>
        <Term name="place" time="4.2"/>
      </Step>
      <Up x="0" y="0" z="1"/>
      <Front x="0" y="-1" z="0"/>
    </Instruction>
    <Instruction steps="50–60" count="2" time="18" estimated="false" kind="joint" side="top">
      <Text>Fasten Bar [3] with 2 × Screw M5x25 [4].</Text>
      <Picture href="../pictures/step-50.png"/>
      <Torque>6 Nm</Torque>
      <Tool estimated="false">hex key 4</Tool>
      <Step id="50" task="screw-m5x25-1" workpiece="main" time="9" changeTime="0" item="4">
        <Part id="screw-m5x25-1"/>
        <Direction x="0" y="0" z="-1"/>
        <Position x="-21.987543" y="0" z="16"/>
      </Step>
      <Step id="60" task="screw-m5x25-2" workpiece="main" time="9" changeTime="0" item="4">
        <Part id="screw-m5x25-2"/>
        <Direction x="0" y="0" z="-1"/>
        <Position x="22.012457" y="0" z="16"/>
      </Step>
      <Up x="0" y="0" z="1"/>
      <Front x="0" y="-1" z="0"/>
    </Instruction>
    <Leaves workpiece="main" station="S2">Main assembly, to station S2</Leaves>
  </Station>
</WorkInstructions>
