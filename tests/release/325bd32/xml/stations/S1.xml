<?xml version='1.0' encoding='UTF-8'?>
<WorkInstructions format="1" product="Clamp" revision="">
  <Station id="S1" name="Stacking" operators="1" time="33" estimated="true">
    <Note>Up is +z.</Note>
    <Note>The times marked as estimated have not been confirmed.</Note>
    <Note>A position is the centre of the fitted part, in mm along the model's axes. The base (Base) spans x -35 to 35, y -12 to 30, z 0 to 10 mm.</Note>
    <PickList>
      <Item name="Base" partNumber="CL-301" count="1" steps="10">
        <PartRef ref="base-1"/>
      </Item>
      <Item name="Sleeve" partNumber="CL-302" count="2" steps="20–30">
        <PartRef ref="sleeve-1"/>
        <PartRef ref="sleeve-2"/>
      </Item>
      <Item name="Bar" partNumber="CL-303" count="1" steps="40">
        <PartRef ref="bar-1"/>
      </Item>
      <Item name="Screw M5x25" partNumber="SC-0525" count="1" steps="50">
        <PartRef ref="screw-m5x25-1"/>
      </Item>
    </PickList>
    <Tools>
      <Tool estimated="false">hex key 4</Tool>
    </Tools>
    <Instruction steps="10" count="1" time="6" estimated="true">
      <Text>Place Base (CL-301) in the fixture, with +z pointing up.</Text>
      <Picture href="../pictures/step-10.png"/>
      <Step id="10" task="base-1" workpiece="main" time="6" changeTime="0">
        <Part id="base-1"/>
        <Direction x="0" y="0" z="-1"/>
      </Step>
    </Instruction>
    <Instruction steps="20–30" count="2" time="12" estimated="true">
      <Text>Fit 2 × Sleeve (CL-302) to Base, from above.</Text>
      <Picture href="../pictures/step-20.png"/>
      <Step id="20" task="sleeve-1" workpiece="main" time="6" changeTime="0">
        <Part id="sleeve-1"/>
        <Direction x="0" y="0" z="-1"/>
        <Position x="-21.987923" y="0" z="15"/>
      </Step>
      <Step id="30" task="sleeve-2" workpiece="main" time="6" changeTime="0">
        <Part id="sleeve-2"/>
        <Direction x="0" y="0" z="-1"/>
        <Position x="22.012077" y="0" z="15"/>
      </Step>
    </Instruction>
    <Instruction steps="40" count="1" time="6" estimated="true">
      <Text>Fit Bar (CL-303) to Sleeve (steps 20–30), from above.</Text>
      <Picture href="../pictures/step-40.png"/>
      <Step id="40" task="bar-1" workpiece="main" time="6" changeTime="0">
        <Part id="bar-1"/>
        <Direction x="0" y="0" z="-1"/>
      </Step>
    </Instruction>
    <Instruction steps="50" count="1" time="9" estimated="false">
      <Text>Screw in Screw M5x25 (SC-0525) through Bar and Sleeve (step 20) into Base, from above, and tighten it.</Text>
      <Picture href="../pictures/step-50.png"/>
      <Torque>6 Nm</Torque>
      <Tool estimated="false">hex key 4</Tool>
      <Step id="50" task="screw-m5x25-1" workpiece="main" time="9" changeTime="0">
        <Part id="screw-m5x25-1"/>
        <Direction x="0" y="0" z="-1"/>
        <Position x="-21.987543" y="0" z="16"/>
      </Step>
    </Instruction>
  </Station>
</WorkInstructions>
